/** An optimal power flow with a plan and without it, and the figures that set the two apart. */

import type { OpfResult, Study } from "#engine/types";

export function withoutPlan(study: Study): Study {
  const lists = Object.keys(study.plan).map((kind) => [kind, []]);
  return { ...study, plan: Object.fromEntries(lists) };
}

/** The lowest and highest nodal price. Null if there is none. */
export function priceRange({ buses }: OpfResult): [number, number] | null {
  const prices = buses.flatMap(({ price }) => price ?? []).sort((a, b) => a - b);
  const [lowest, highest] = [prices[0], prices.at(-1)];
  return lowest === undefined || highest === undefined ? null : [lowest, highest];
}

export interface OpfFigure {
  name: string;
  unit: string;
  decimals: number;
  /** Null unless it was solved. */
  of(opf: OpfResult): number | null;
}

const money = (name: string, of: OpfFigure["of"]): OpfFigure => ({ name, unit: "$/h", decimals: 2, of });
const price = (name: string, end: 0 | 1): OpfFigure => ({
  name,
  unit: "$/MWh",
  decimals: 2,
  of: (opf) => priceRange(opf)?.[end] ?? null,
});

const OPF_FIGURES: OpfFigure[] = [
  money("Running cost", (opf) => opf.cost),
  money("Demand pays", (opf) => opf.settlement?.demand_pays ?? null),
  money("Units earn", (opf) => opf.settlement?.units_earn ?? null),
  money("Congestion rent", (opf) => opf.settlement?.congestion_rent ?? null),
  price("Lowest price", 0),
  price("Highest price", 1),
  { name: "Binding limits", unit: "", decimals: 0, of: (opf) => opf.settlement && opf.binding.length },
];

/** The headline figures of these results, as the page and the command line both list them. */
export function opfFigures(results: OpfResult[]): OpfFigure[] {
  const security = money("Price of security", (opf) => opf.security?.price ?? null);
  return results.some((opf) => opf.security) ? [...OPF_FIGURES, security] : OPF_FIGURES;
}
