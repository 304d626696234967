/** Two plans side by side, as tables and a sentence. */

import type { CheckResult, Cost, Plan, Study } from "#engine/types";
import { costRows, type PlanRow, planRows } from "../../../host/format.ts";
import { contingenciesText } from "../../../host/security.ts";
import type { TableData } from "../../shared/components/tableData.ts";
import { costUnit, fixed, significant, wholeCost } from "../../shared/format.ts";
import { costBasis, costLabel, costTheSame, isDiscounted, shareNote } from "../../shared/plan/costs.ts";
import { differences } from "../../shared/runs/differences.ts";
import { worded } from "../../shared/runs/wording.ts";
import { placesIn } from "../../shared/state/places.ts";

export interface Side {
  study: Study;
  /** With the sizes of its check, once there is one. */
  plan: Plan;
  cost: Cost | undefined;
  check: CheckResult | undefined;
}

export type Pair = [a: Side, b: Side];

const HEADINGS = [{ label: "A" }, { label: "B" }];

function countAlike([a, b]: Pair): boolean {
  return costUnit(a.study) === costUnit(b.study) && costBasis(a.study) === costBasis(b.study);
}

export function contrastSentence(pair: Pair): string | undefined {
  const [a, b] = pair;
  if (!a.cost || !b.cost) return undefined;
  const failing = ["A", "B"].filter((_, side) => pair[side]?.check?.status === "violated");
  const verdict = ["", ` ${failing[0]} fails its check.`, " Both fail their checks."][failing.length];
  if (!countAlike(pair))
    return `A costs ${wholeCost(a.cost.total, a.study)} and B ${wholeCost(b.cost.total, b.study)}, but they are counted differently.${verdict}`;
  const gap = b.cost.total - a.cost.total;
  if (costTheSame(a.cost, b.cost)) return `A and B cost the same.${verdict}`;
  const share = shareNote(gap, a.cost.total);
  return `B costs ${wholeCost(Math.abs(gap), b.study)}${share} ${gap > 0 ? "more" : "less"} than A.${verdict}`;
}

/** Each plan was made for its own `inputs`. Only searches have a method and a seed to tell apart. */
export function inputsTable(inputs: [Study, Study], areSearches: boolean): TableData {
  const rows = differences(...inputs, areSearches ? "plan" : "analysis").map((difference) => {
    const { label, before, after } = worded(difference, inputs);
    return [label, before, after];
  });
  return { title: "Inputs that differ", columns: [{ label: "Input" }, ...HEADINGS], rows };
}

/** What differs comes first. */
export function equipmentTable(pair: Pair): TableData {
  const isStaged = pair.some(({ study }) => study.operation.stages.length > 1);
  const nameOf = ({ what, where, stage }: PlanRow): string =>
    `${what}, ${where}${isStaged ? `, stage ${stage + 1}` : ""}`;
  const [a, b] = pair.map(({ plan, study }) => {
    const sizes = new Map<string, string>();
    for (const row of planRows(plan, study.network))
      sizes.set(nameOf(row), [sizes.get(nameOf(row)), row.size].filter(Boolean).join(" + "));
    return sizes;
  });
  const rows = [...new Set([...(a?.keys() ?? []), ...(b?.keys() ?? [])])].map((name) => {
    const [one = null, other = null] = [a?.get(name), b?.get(name)];
    return [name, one, other, one === other ? "Same" : one && other ? "Differs" : `Only ${one ? "A" : "B"}`];
  });
  rows.sort((one, other) => Number(one[3] === "Same") - Number(other[3] === "Same"));
  const places = rows.map(([name]) => placesIn(name ?? ""));
  return {
    title: "Equipment",
    columns: [{ label: "Item" }, ...HEADINGS, { label: "In both?" }],
    rows,
    places,
  };
}

export function costTable(pair: Pair): TableData {
  const amounts = pair.map(
    ({ cost }) => cost && new Map(costRows(cost).map(({ kind, amount }) => [kind, amount])),
  );
  const kinds = [...new Set(amounts.flatMap((own) => [...(own?.keys() ?? [])]))];
  const row = (name: string, [a = null, b = null]: (number | null | undefined)[]) => [
    name,
    a,
    b,
    ...(countAlike(pair) ? [a === null || b === null ? null : b - a] : []),
  ];
  const heading = (label: string, { study }: Side) => ({
    label: isDiscounted(study) && !countAlike(pair) ? `${label}, discounted` : label,
    unit: costUnit(study),
    decimals: 2,
  });
  const [a, b] = pair;
  return {
    title: countAlike(pair) ? costLabel(a.study) : "Cost",
    columns: [
      { label: "Kind" },
      heading("A", a),
      heading("B", b),
      ...(countAlike(pair) ? [heading("B less A", b)] : []),
    ],
    rows: [
      ...kinds.map((kind) =>
        row(
          kind,
          amounts.map((own) => own && (own.get(kind) ?? 0)),
        ),
      ),
      row(
        "Total",
        pair.map(({ cost }) => cost?.total),
      ),
    ],
  };
}

function measured(value: number | null | undefined, unit = ""): string | undefined {
  return value == null ? undefined : `${significant(value)} ${unit}`.trim();
}

const MEASURES: [label: string, of: (check: CheckResult) => string | undefined][] = [
  ["Verdict", ({ status }) => (status === "feasible" ? "Passes" : "Fails")],
  [
    "Outages survived",
    ({ tally: { outages, failed_outages } }) =>
      outages.length > 0
        ? `${fixed(outages.length - failed_outages.length)} of ${fixed(outages.length)}`
        : undefined,
  ],
  ["Most load at risk", ({ load_at_risk }) => measured(load_at_risk[0]?.load_mw ?? null, "MW")],
  ["Accepted violations", ({ accepted }) => (accepted.length > 0 ? fixed(accepted.length) : undefined)],
  ["States checked", ({ tally, states }) => fixed(tally.states || states.length)],
  ["Violations", ({ tally, violations }) => fixed(tally.violations || violations.length)],
  ["Largest L-index", ({ l_index }) => measured(l_index)],
  ["Largest fault current", ({ max_fault_current_pu }) => measured(max_fault_current_pu, "p.u.")],
  ["Worst blackout", ({ worst_blackout_mw }) => measured(worst_blackout_mw, "MW")],
  ["Mean blackout", ({ mean_blackout_mw }) => measured(mean_blackout_mw, "MW")],
];

export function securityTable(pair: Pair): TableData {
  const measures = MEASURES.map(([label, of]) => [
    label,
    ...pair.map(({ check }) => (check && of(check)) ?? null),
  ]);
  return {
    title: "Security",
    columns: [{ label: "Measure" }, ...HEADINGS],
    rows: [
      ["Outages tested", ...pair.map(({ study }) => contingenciesText(study.criteria))],
      ...measures.filter(([, a, b]) => a ?? b),
    ],
  };
}
