import type { FrontierPoint, Network, Objective, Study } from "#engine/types";
import { planText } from "../../../host/format.ts";
import type { Column } from "../../shared/components/index.ts";
import { costUnit } from "../../shared/format.ts";

/** A point with its place on the frontier, counted from 0. */
export interface Numbered extends FrontierPoint {
  index: number;
}

export interface Axis {
  label: string;
  unit: string;
  /** A value times this is the figure to show: -1 where more is better. */
  sign: number;
  /** Its place among a point's values. */
  objective: number;
}

const LABELS: Record<Objective, string> = {
  cost: "Cost",
  "worst-blackout": "Worst blackout",
  "mean-blackout": "Mean blackout",
  investment: "Investment",
  "operating-cost": "Operating cost",
  "shedding-cost": "Shedding cost",
  "loading-factor": "Loading factor",
};

export function labelOf(objective: Objective): string {
  return LABELS[objective];
}

export function axesOf(study: Study): Axis[] {
  return study.frontier.objectives.map((name, objective) => {
    const label = LABELS[name];
    if (name === "loading-factor") return { label, unit: "p.u.", sign: -1, objective };
    return { label, unit: name.endsWith("blackout") ? "MW" : costUnit(study), sign: 1, objective };
  });
}

export function shownValue({ values }: FrontierPoint, { sign, objective }: Axis): number {
  return sign * (values[objective] ?? 0);
}

export function numbered(points: FrontierPoint[]): Numbered[] {
  return points.map((point, index) => ({ ...point, index }));
}

export function pointColumns(axes: Axis[], network: Network): Column<Numbered>[] {
  return [
    { label: "Plan", decimals: 0, value: (point) => point.index + 1 },
    ...axes.map((axis) => ({
      ...axis,
      value: (point: Numbered) => shownValue(point, axis),
    })),
    { label: "Build", value: (point) => planText(point.plan, network) || "nothing" },
  ];
}
