import { Option } from "commander";
import type { OpfResult } from "#engine/types";
import { InputError } from "../../errors.ts";
import { buildsNothing, duration } from "../../format.ts";
import { opfFigures, withoutPlan } from "../../jobs/opf.ts";
import type { CaseCommand } from "../command.ts";
import { solveOptions } from "../flags.ts";
import { hasSecurityFlags, securityOptions } from "../security-flags.ts";
import { paragraphs, table } from "../text.ts";

/** Without the minus sign of a figure that rounds to nothing. */
function fixed(value: number | null, decimals: number): string {
  return value?.toFixed(decimals).replace(/^-(?=[0.]*$)/, "") ?? "";
}

function figures(opf: OpfResult, before: OpfResult | undefined): string | false {
  const both = before ? [opf, before] : [opf];
  const rows = opfFigures(both).map(({ name, unit, decimals, of }) => [
    unit ? `${name} (${unit})` : name,
    ...both.map((own) => fixed(of(own), decimals)),
  ]);
  const header = before ? ["Figure", "With the plan", "Without"] : ["Figure", "Value"];
  return both.some(({ status }) => status === "solved") && table(header, rows);
}

function details(opf: OpfResult): string[] {
  const generators = opf.generators.map((unit) => [
    `${unit.bus}`,
    unit.p_mw.toFixed(2),
    unit.q_mvar.toFixed(2),
  ]);
  const buses = opf.buses.map((bus) => [
    `${bus.id}`,
    bus.vm_pu.toFixed(4),
    bus.va_deg.toFixed(3),
    fixed(bus.price, 3),
  ]);
  const branches = opf.branches.map((branch) => [
    `${branch.corridor === null ? "link " : ""}${branch.from}-${branch.to}`,
    fixed(branch.flow_mw, 2),
    fixed(branch.price_difference, 3),
    fixed(branch.rent, 2),
  ]);
  return [
    table(["Unit at bus", "MW", "MVAr"], generators),
    table(["Bus", "Voltage (p.u.)", "Angle (deg)", "Price ($/MWh)"], buses),
    table(["Branch", "MW", "Price difference ($/MWh)", "Rent ($/h)"], branches),
    table(
      ["Binding limit", "At"],
      opf.binding.map(({ name, limit, unit }) => [name, `${Number(limit.toPrecision(6))} ${unit}`]),
    ),
    table(
      ["What the nearest dispatch breaks"],
      opf.violations.map((violation) => [violation]),
    ),
  ];
}

export default {
  name: "opf",
  summary: "find the cheapest dispatch, the price at each bus, the binding limits and the congestion rent",
  options: [
    ...solveOptions(["ac", "dc", "dc-losses"]),
    ...securityOptions,
    new Option("--compare", "also solve the grid without the plan, and set the two side by side"),
  ],
  async answer(study, { pool, flags, signal }) {
    const { repeat, compare } = flags;
    const secure = hasSecurityFlags(flags) || undefined;
    if (compare && buildsNothing(study.plan))
      throw new InputError("--compare needs a plan. Give one with --build, or in the study file.");
    const [opf, before] = await Promise.all([
      pool.call("opf", { study, repeat, secure }, { signal }),
      compare ? pool.call("opf", { study: withoutPlan(study), secure }, { signal }) : undefined,
    ]);
    const text = paragraphs(
      opf.summary,
      before !== undefined && `Without the plan: ${before.summary}`,
      ...details(opf),
      figures(opf, before),
      opf.status === "solved" && `Solved in ${duration(opf.elapsed_ms)}.`,
    );
    const json = { ...opf, snapshot: undefined, without_plan: before && { ...before, snapshot: undefined } };
    return { json, text, solved: opf.status === "solved" };
  },
} satisfies CaseCommand<{ repeat: number; compare: boolean }>;
