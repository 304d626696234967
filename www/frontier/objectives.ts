import type { FrontierPoint, Objective, Study } from "#engine/types";
import { planText } from "../../host/format.ts";
import type { Column } from "../components/index.ts";

/** A point with its place on the frontier, counted from 0. */
export interface Numbered extends FrontierPoint {
  index: number;
}

export interface Axis {
  label: string;
  unit: string;
}

export function axisOf(objective: Objective, { network }: Study): Axis {
  const axes: Record<Objective, Axis> = {
    cost: { label: "Cost", unit: network.cost_unit },
    "worst-blackout": { label: "Worst blackout", unit: "MW" },
    "mean-blackout": { label: "Mean blackout", unit: "MW" },
  };
  return axes[objective];
}

export function axesOf(study: Study): Axis[] {
  return study.frontier.objectives.map((objective) => axisOf(objective, study));
}

export function pointColumns(axes: Axis[]): Column<Numbered>[] {
  return [
    { label: "Plan", decimals: 0, value: (point) => point.index + 1 },
    ...axes.map((axis, objective) => ({
      ...axis,
      value: (point: Numbered) => point.values[objective] ?? null,
    })),
    { label: "Build", value: (point) => planText(point.plan) || "nothing" },
  ];
}
