/** Readable summaries for a terminal. */

import type { CheckResult, Plan, Study } from "#engine/types";
import { costRows, figure, planRows } from "../format.ts";

const MOST_VIOLATIONS = 10;

/** Aligned columns. Those that hold only numbers are set to the right. */
export function table(header: string[], rows: string[][]): string {
  if (rows.length === 0) return "";
  const columns = header.map((title, column) => ({
    width: rows.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), title.length),
    numeric: rows.every((row) => /^[-+\d.,%]*$/.test(row[column] ?? "")),
  }));
  const line = (row: string[]): string =>
    columns
      .map(({ width, numeric }, column) =>
        numeric ? (row[column] ?? "").padStart(width) : (row[column] ?? "").padEnd(width),
      )
      .join("  ")
      .trimEnd();
  return [header, ...rows].map(line).join("\n");
}

/** The parts that are not empty, with a blank line between them. */
export function paragraphs(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

export function describePlan(study: Study, plan: Plan, heading = "Build"): string {
  const staged = study.operation.stages.length > 1;
  const items = planRows(plan, study.network).map((row) => [
    row.what,
    row.where,
    row.size,
    `${row.stage + 1}`,
  ]);
  return table([heading, "Where", "Size", ...(staged ? ["Stage"] : [])], items);
}

/** What a checked plan builds, costs and breaks. */
export function describeCheck(study: Study, check: CheckResult): string {
  const costs = [...costRows(check.cost), { kind: "Total", amount: check.cost.total }];
  const unit = study.network.cost_unit;
  const hidden = check.violations.length - MOST_VIOLATIONS;
  return paragraphs(
    describePlan(study, check.plan),
    table(
      ["Cost", unit],
      costs.map((row) => [row.kind, row.amount.toFixed(3)]),
    ),
    [
      check.l_index !== null && `Largest L-index: ${figure(check.l_index, 3)}`,
      check.max_fault_current_pu !== null &&
        `Largest fault current: ${figure(check.max_fault_current_pu, 3)} p.u.`,
      check.worst_blackout_mw !== null && `Worst blackout: ${figure(check.worst_blackout_mw)} MW`,
    ]
      .filter(Boolean)
      .join("\n"),
    check.violations
      .slice(0, MOST_VIOLATIONS)
      .map((violation) => violation.message)
      .join("\n"),
    hidden > 0 && `There are ${hidden} more violations; --json lists them all.`,
    table(
      ["Load at risk with this out", "MW", "Buses"],
      check.load_at_risk
        .slice(0, MOST_VIOLATIONS)
        .map((own) => [own.contingency, own.load_mw.toFixed(1), own.buses.join(" ")]),
    ),
    check.accepted
      .slice(0, MOST_VIOLATIONS)
      .map((own) => own.message)
      .join("\n"),
    Math.max(check.load_at_risk.length, check.accepted.length) > MOST_VIOLATIONS &&
      "--json lists all the load at risk and all that is accepted.",
  );
}
