/** Plans for different security levels, side by side. */

import type { LevelResult, Network, Plan } from "#engine/types";
import type { TextTable } from "./comparison.ts";
import { costRows, figure, planRows } from "./format.ts";

type Entries = [label: string, text: string][];

function projects(plan: Plan, network: Network): Entries {
  const staged = planRows(plan, network).some((row) => row.stage > 0);
  const limiters = plan.limiters.reduce((sum, limiter) => sum + limiter.z_pu, 0);
  const entries = planRows({ ...plan, limiters: [] }, network).map(
    ({ what, where, size, stage }): Entries[number] => [
      `${what}, ${where}${staged ? `, stage ${stage + 1}` : ""}`,
      size,
    ],
  );
  if (limiters > 0)
    entries.push(["Fault current limiters", `${plan.limiters.length}, ${figure(limiters)} p.u. in all`]);
  return entries;
}

function costs({ result: { cost } }: LevelResult, unit: string): Entries {
  const rows = cost ? [...costRows(cost), { kind: "Total", amount: cost.total }] : [];
  return rows.map(({ kind, amount }) => [unit ? `${kind} (${unit})` : kind, amount.toFixed(2)]);
}

function outcomes({ result, risk }: LevelResult): Entries {
  const figures: [string, number | null | undefined][] = [
    ["Largest fault current (p.u.)", result.max_fault_current_pu],
    ["Worst blackout (MW)", risk?.worst_mw],
    ["Mean blackout (MW)", risk?.mean_mw],
  ];
  return figures.flatMap(([label, value]): Entries => (value == null ? [] : [[label, value.toFixed(2)]]));
}

/** A row for every label that any level has. A label that only a later level has goes by its neighbour there. */
function sideBySide(title: string, levels: LevelResult[], of: (level: LevelResult) => Entries): TextTable {
  const columns = levels.map((level) => new Map(of(level)));
  const labels: string[] = [];
  for (const column of columns) {
    let place = 0;
    for (const label of column.keys()) {
      if (!labels.includes(label)) labels.splice(place, 0, label);
      place = labels.indexOf(label) + 1;
    }
  }
  return {
    header: [title, ...levels.map(({ name }) => name)],
    rows: labels.map((label) => [label, ...columns.map((column) => column.get(label) ?? "")]),
  };
}

export function levelTables(
  levels: LevelResult[],
  network: Network,
  unit: string = network.cost_unit,
): Record<"projects" | "figures", TextTable> {
  return {
    projects: sideBySide("Project", levels, ({ result }) =>
      result.plan ? projects(result.plan, network) : [],
    ),
    figures: sideBySide("Figure", levels, (level) => [...costs(level, unit), ...outcomes(level)]),
  };
}

export function levelsSentence([first, second]: LevelResult[]): string {
  const [one, two] = [first?.result.cost?.total, second?.result.cost?.total];
  if (!first || !second) return first ? `${first.name}: ${first.result.summary}` : "";
  if (one === undefined || two === undefined) {
    const missing = [first, second].filter(({ result }) => !result.plan).map(({ name }) => name);
    return `No plan was found for ${missing.join(" or ")}.`;
  }
  if (figure(one) === figure(two)) return `The ${first.name} and ${second.name} plans cost the same.`;
  const change = one > 0 ? `${figure((100 * Math.abs(two - one)) / one, 1)}% ` : "";
  return `The ${second.name} plan costs ${change}${two > one ? "more" : "less"} than the ${first.name} plan.`;
}
