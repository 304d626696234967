import { duration } from "../../format.ts";
import type { CaseCommand } from "../command.ts";
import { solveOptions } from "../flags.ts";
import { paragraphs, table } from "../text.ts";

export default {
  name: "opf",
  summary: "find the cheapest dispatch, and the price at each bus",
  options: solveOptions(["ac", "dc", "dc-losses"]),
  async answer(study, { pool, flags: { repeat }, signal }) {
    const opf = await pool.call("opf", { study, repeat }, { signal });
    const generators = opf.generators.map((unit) => [
      `${unit.bus}`,
      unit.p_mw.toFixed(2),
      unit.q_mvar.toFixed(2),
    ]);
    const buses = opf.buses.map((bus) => [
      `${bus.id}`,
      bus.vm_pu.toFixed(4),
      bus.va_deg.toFixed(3),
      bus.price?.toFixed(3) ?? "",
    ]);
    const text = paragraphs(
      opf.summary,
      table(["Unit at bus", "MW", "MVAr"], generators),
      table(["Bus", "Voltage (p.u.)", "Angle (deg)", "Price ($/MWh)"], buses),
      table(
        ["What the nearest dispatch breaks"],
        opf.violations.map((violation) => [violation]),
      ),
      opf.status === "solved" && `Solved in ${duration(opf.elapsed_ms)}.`,
    );
    return { json: { ...opf, snapshot: undefined }, text, solved: opf.status === "solved" };
  },
} satisfies CaseCommand<{ repeat: number }>;
