/** What a plan's cost is, and its parts by kind, by stage and by item. The page and the report share these. */

import type { CheckResult, Cost, ItemCost, Study } from "#engine/types";
import { costRows } from "../../../host/format.ts";
import { itemsOf, type PlanItem } from "../../../host/jobs/explain.ts";
import { type Column, type TableData, tableOf } from "../components/tableData.ts";
import { costUnit, percent, significant } from "../format.ts";

const DECIMALS = 2;
/** Reactive sources are sized only to this share, and a dispatch is solved to that one. */
const [SAME_EQUIPMENT, SAME_RUNNING] = [1e-4, 1e-7];

function running({ operation, shedding }: Cost): number {
  return operation + shedding;
}

/** Running costs can dwarf the equipment, so they must not hide a difference in it. */
export function costTheSame(a: Cost, b: Cost): boolean {
  const slack = SAME_EQUIPMENT * Math.abs(a.total - running(a)) + SAME_RUNNING * Math.abs(running(a));
  return Math.abs(a.total - b.total) <= slack;
}

/** A gap as a share of a cost, to follow the amount. Empty where that would read as 0.0%. */
export function shareNote(gap: number, whole: number): string {
  const share = Math.abs(gap) / whole;
  return whole > 0 && share >= 0.0005 ? ` (${percent(share, 1)})` : "";
}

export function isDiscounted({ operation: { stages, discount_rate } }: Study): boolean {
  return discount_rate == null
    ? stages.some((stage) => stage.cost_factor !== 1)
    : discount_rate > 0 && stages.length > 0;
}

/** Whether an item adds just its price to the whole cost. */
export function countsPrices(study: Study): boolean {
  return study.economics.annualise === null && !isDiscounted(study);
}

/** What the whole cost adds up, over what time, and whether it is discounted. */
export function costBasis(study: Study): string {
  const [{ annualise, operating_cost, shedding_dollars_per_mwh }, { stages, discount_rate }] = [
    study.economics,
    study.operation,
  ];
  const counted = [
    operating_cost && "generation",
    shedding_dollars_per_mwh !== null && "unserved load",
  ].filter(Boolean);
  const equipment = annualise
    ? `annuities on the equipment at ${percent(annualise.rate, 1)}`
    : "the price of the equipment";
  const isYearly = costUnit(study).endsWith("a year");
  // With factors, an annualised study counts one year of each stage.
  const byFactors = discount_rate == null && isDiscounted(study);
  const years = Math.max(0, ...stages.map((stage) => stage.year + stage.years - (stages[0]?.year ?? 0)));
  const horizon =
    years > 1 ? `${annualise ? "summed " : ""}over ${significant(years)} years` : "for one year";
  const span = isYearly ? "for one year" : annualise && byFactors ? "for one year of each stage" : horizon;
  const costs = counted.length > 0 ? `the cost of ${counted.join(" and ")}` : "";
  const parts = annualise
    ? `${[equipment, costs].filter(Boolean).join(" and ")}, ${span}`
    : `${equipment}${costs && `, plus ${costs} ${span}`}`;
  const rate = byFactors ? "by each stage's own factor" : `at ${percent(discount_rate ?? 0, 1)} a year`;
  return `The whole cost is ${parts}. ${isDiscounted(study) ? `It is discounted to the start of the first stage, ${rate}.` : "It is not discounted."}`;
}

/** The heading of a column of whole costs. */
export function costLabel(study: Study): string {
  return isDiscounted(study) ? "Discounted cost" : "Cost";
}

function costColumn<Row>(
  study: Study,
  value: (row: Row) => number | null,
  label = costLabel(study),
): Column<Row> {
  return { label, unit: costUnit(study), decimals: DECIMALS, value };
}

function priceColumn<Row>(study: Study, value: (row: Row) => number | null): Column<Row> {
  const label = isDiscounted(study) ? "Undiscounted price" : "Price";
  return { label, unit: study.network.cost_unit, decimals: DECIMALS, value };
}

export function costsByKind(study: Study, cost: Cost): TableData {
  const share = (amount: number): number | null => (cost.total > 0 ? (100 * amount) / cost.total : null);
  return tableOf(
    "Cost by kind",
    [...costRows(cost), { kind: "Total", amount: cost.total }],
    [
      { label: "Kind", value: (row) => row.kind },
      costColumn(study, (row) => row.amount),
      { label: "Share", unit: "%", decimals: 0, value: (row) => share(row.amount) },
    ],
  );
}

/** No rows for a study of one stage, or a check from before stages were costed apart. */
export function costsByStage(study: Study, check: CheckResult): TableData {
  const { stages } = study.operation;
  const parts = stages.length > 1 ? (check.stage_costs ?? []) : [];
  const named = parts.map((cost, index) => ({
    name: `${index + 1}, from year ${stages[index]?.year}`,
    cost,
  }));
  const split: Column<(typeof named)[number]>[] = [
    costColumn(study, ({ cost }) => cost.total - running(cost), "Equipment"),
    costColumn(study, ({ cost }) => running(cost), "Running"),
  ];
  return tableOf("Cost by stage", parts.length > 0 ? [...named, { name: "Total", cost: check.cost }] : [], [
    { label: "Stage", value: (row) => row.name },
    ...(countsPrices(study) ? [] : [priceColumn(study, ({ cost }: { cost: Cost }) => cost.investment)]),
    ...(running(check.cost) === 0 ? [] : split),
    costColumn(study, ({ cost }) => cost.total),
  ]);
}

/** An item's price, and what it adds to the whole cost where that is another figure. */
export function itemCostColumns<Item extends ItemCost["entry"]>(
  study: Study,
  bill: ItemCost[],
): Column<Item>[] {
  const of = ({ kind, index }: Item): ItemCost | undefined =>
    bill.find(({ entry }) => entry.kind === kind && entry.index === index);
  const price = priceColumn(study, (item: Item) => of(item)?.price ?? null);
  return countsPrices(study) ? [price] : [price, costColumn(study, (item: Item) => of(item)?.cost ?? null)];
}

export function costsByItem(study: Study, check: CheckResult, bill: ItemCost[] | undefined): TableData {
  const items = itemsOf(check.plan, study.network);
  const stage: Column<PlanItem> = { label: "Stage", value: (row) => row.stage + 1 };
  return tableOf("What to build", items, [
    { label: "Equipment", value: (row) => row.what },
    { label: "Where", value: (row) => row.where },
    { label: "Size", value: (row) => row.size },
    ...(study.operation.stages.length > 1 ? [stage] : []),
    ...(bill ? itemCostColumns<PlanItem>(study, bill) : []),
  ]);
}
