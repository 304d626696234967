/** Numbers and plans as people read them, for both hosts. */

import type { Cost, Network, Plan, Study } from "#engine/types";

/** A number with at most `decimals` places and thousands marks, such as 1,234.5. */
export function figure(value: number, decimals = 2): string {
  return (Number(value.toFixed(decimals)) + 0).toLocaleString("en", { maximumFractionDigits: decimals });
}

/** A size that something needs, rounded up, so that a plan typed from it still passes. */
function atLeast(value: number, decimals = 2): string {
  const ROUNDING = 1e-6;
  return figure(Math.ceil(value * 10 ** decimals - ROUNDING) / 10 ** decimals, decimals);
}

/** The unit of a study's whole cost. Annuities are for one year, unless stages add the years up. */
export function totalUnit(
  { network, operation, economics }: Study,
  annualised: boolean = economics.annualise !== null,
): string {
  const { stages, discount_rate } = operation;
  const hasFactors = discount_rate == null && stages.some((stage) => stage.cost_factor !== 1);
  const isOneYear = stages.length <= 1 && (hasFactors || stages.every((stage) => stage.years === 1));
  return `${network.cost_unit}${annualised && isOneYear ? " a year" : ""}`.trim();
}

export function duration(ms: number): string {
  if (ms < 1) return `${figure(ms * 1000, 0)} µs`;
  if (ms < 1000) return `${figure(ms, ms < 10 ? 1 : 0)} ms`;
  return ms < 120_000 ? `${figure(ms / 1000, 1)} s` : `${figure(ms / 60_000, 1)} min`;
}

/** A corridor as plans and triggers name it: `1-2`, or `1-2#2` where others run between its buses. */
export function corridorName({ corridors }: Network, index: number): string {
  const known = corridorNames.get(corridors);
  const names = known?.length === corridors.length ? known : namesOf(corridors);
  corridorNames.set(corridors, names);
  return names[index] ?? "";
}

/** Naming one corridor means looking at all, so a table of thousands names them once. */
const corridorNames = new WeakMap<Network["corridors"], string[]>();

function namesOf(corridors: Network["corridors"]): string[] {
  const counts = new Map<string, number>();
  const numbered = corridors.map(({ from, to }) => {
    const ends = `${Math.min(from, to)} ${Math.max(from, to)}`;
    counts.set(ends, (counts.get(ends) ?? 0) + 1);
    return { ends, name: `${from}-${to}`, ordinal: counts.get(ends) };
  });
  return numbered.map(({ ends, name, ordinal }) => (counts.get(ends) === 1 ? name : `${name}#${ordinal}`));
}

/** Something on a corridor. Without an index it stands on the first between its buses that has room. */
type OnCorridor = { from: number; to: number; corridor: number | null };

function placeOf({ from, to, corridor }: OnCorridor, network: Network): string {
  return corridorName(network, corridor ?? -1) || `${from}-${to}`;
}

export function buildsNothing(plan: Plan): boolean {
  return Object.values(plan).every((items) => items.length === 0);
}

/** One item of a plan, in words. */
export interface PlanRow {
  what: string;
  where: string;
  size: string;
  stage: number;
}

export function planRows(plan: Plan, network: Network): PlanRow[] {
  const row = (
    what: string,
    item: { stage: number } & ({ bus: number } | OnCorridor),
    size: string,
  ): PlanRow => ({
    what,
    where: "bus" in item ? `bus ${item.bus}` : placeOf(item, network),
    size,
    stage: item.stage,
  });
  return [
    ...plan.circuits.map((item) => row("Circuits", item, `${item.count}`)),
    ...plan.compensation.map((item) =>
      row("Series compensation", item, `${figure(item.reactance_share * 100)}%`),
    ),
    ...plan.reactive.map((item) => row("Reactive source", item, `${atLeast(item.mvar)} MVAr`)),
    ...plan.storage.map((item) =>
      row("Storage", item, `${atLeast(item.power_mw)} MW, ${atLeast(item.energy_mwh)} MWh`),
    ),
    ...plan.units.map((item) =>
      row(
        item.kind === "wind" ? "Wind units" : "Thermal units",
        item,
        `${item.count}, ${figure(item.power_mw)} MW in all`,
      ),
    ),
    ...plan.limiters.map((item) => row("Fault current limiter", item, `${atLeast(item.z_pu, 3)} p.u.`)),
  ].sort((a, b) => a.stage - b.stage);
}

/** A plan on one line, such as "2-6x2 3-5; reactive source bus 5: 30 MVAr". Empty if it builds nothing. */
export function planText(plan: Plan, network: Network): string {
  const when = (stage: number): string => (stage > 0 ? `@${stage + 1}` : "");
  const circuits = plan.circuits.map(
    (item) => `${placeOf(item, network)}${item.count > 1 ? `x${item.count}` : ""}${when(item.stage)}`,
  );
  const others = planRows({ ...plan, circuits: [] }, network).map(
    ({ what, where, size, stage }) => `${what.toLowerCase()} ${where}${when(stage)}: ${size}`,
  );
  return [circuits.join(" "), ...others].filter(Boolean).join("; ");
}

/** The kinds of cost that a plan has, each with its name. They add up to its total. */
export function costRows(cost: Cost): { kind: string; amount: number }[] {
  const rows = [
    { kind: "Circuits", amount: cost.circuits },
    { kind: "Series compensation", amount: cost.compensation },
    { kind: "Reactive sources", amount: cost.reactive },
    { kind: "Storage", amount: cost.storage },
    { kind: "Generating units", amount: cost.units },
    { kind: "Fault current limiters", amount: cost.limiters },
    { kind: "Operation", amount: cost.operation },
    { kind: "Unserved load", amount: cost.shedding },
  ];
  return rows.filter((row) => row.amount !== 0);
}
