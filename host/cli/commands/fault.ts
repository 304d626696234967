import type { FaultBus } from "#engine/types";
import type { CaseCommand } from "../command.ts";
import { buildOption, faultOptions } from "../flags.ts";
import { paragraphs, table } from "../text.ts";

export default {
  name: "fault",
  summary: "find the three-phase fault current at every bus",
  options: [buildOption, ...faultOptions],
  async answer(study, { pool, signal }) {
    const fault = await pool.call("fault", { study }, { signal });
    const columns: [string, (bus: FaultBus) => number | null][] = [
      ["Current (p.u.)", (bus) => bus.current_pu],
    ];
    if (fault.buses.some((bus) => bus.current_ka !== null))
      columns.push(["Current (kA)", (bus) => bus.current_ka]);
    if (study.plan.limiters.length > 0)
      columns.push(["Without limiters (p.u.)", (bus) => bus.without_limiters_pu]);
    const rows = fault.buses.map((bus) => [
      `${bus.id}`,
      ...columns.map(([, read]) => read(bus)?.toFixed(3) ?? ""),
    ]);
    return {
      json: fault,
      text: paragraphs(
        fault.summary,
        fault.warnings.join("\n"),
        table(["Bus", ...columns.map(([title]) => title)], rows),
      ),
      solved: fault.status === "solved",
    };
  },
} satisfies CaseCommand;
