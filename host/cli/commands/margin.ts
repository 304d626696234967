import type { CaseCommand } from "../command.ts";
import { buildOption, dispatchOption, qLimitsOption } from "../flags.ts";
import { paragraphs, table } from "../text.ts";

export default {
  name: "margin",
  summary: "find the L-index, and how far demand can grow before voltage collapse",
  options: [buildOption, qLimitsOption, dispatchOption],
  async answer(study, { pool, flags, signal }) {
    const margin = await pool.call("margin", { study, q_limits: flags.qLimits }, { signal });
    const rows = margin.buses.map((bus) => [
      `${bus.id}`,
      ...[bus.vm_pu, bus.nose_vm_pu, bus.l_index].map((value) => value?.toFixed(4) ?? ""),
    ]);
    return {
      json: { ...margin, snapshot: undefined },
      text: paragraphs(
        margin.summary,
        margin.warnings.join("\n"),
        table(["Bus", "Voltage (p.u.)", "At the nose (p.u.)", "L-index"], rows),
      ),
      solved: margin.status === "solved",
    };
  },
} satisfies CaseCommand<{ qLimits: boolean }>;
