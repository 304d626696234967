import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import type { Study, SweepPoint } from "#engine/types";
import { planText, totalUnit } from "../../../host/format.ts";
import { type Column, Figure, type Plot, seriesColour, tableOf } from "../../shared/components/index.ts";
import { significant } from "../../shared/format.ts";
import { costLabel } from "../../shared/plan/costs.ts";

const TITLE = "Cost against discount rate";

function livesOf({ circuit_years, storage_years }: SweepPoint): string {
  return `Circuits ${significant(circuit_years)} years, storage ${significant(storage_years)} years`;
}

export function columnsOf(study: Study): Column<SweepPoint>[] {
  const built = ({ plan }: SweepPoint): string =>
    plan ? planText(plan, study.network) || "Nothing" : "None found";
  return [
    { label: "Rate", unit: "%", value: ({ rate }) => rate * 100 },
    { label: "Circuits last", unit: "years", value: ({ circuit_years }) => circuit_years },
    { label: "Storage lasts", unit: "years", value: ({ storage_years }) => storage_years },
    {
      label: costLabel(study),
      unit: totalUnit(study, true),
      decimals: 2,
      value: ({ cost }) => cost?.total ?? null,
    },
    { label: "Plan", value: built, render: (point) => <span class="roomy">{built(point)}</span> },
  ];
}

export function SweepChart({ study, points }: { study: Study; points: SweepPoint[] }): JSX.Element {
  const unit = totalUnit(study, true);
  const plot = useCallback(
    (Plot: Plot, width: number) => {
      const lives = [...new Set(points.map(livesOf))];
      const place = {
        x: ({ rate }: SweepPoint) => rate * 100,
        y: ({ cost }: SweepPoint) => cost?.total,
        z: livesOf,
      };
      const title = (point: SweepPoint): string =>
        `${livesOf(point)}\n${significant(point.cost?.total ?? 0)} ${unit}`;
      return {
        x: { label: "Discount rate (%)", ticks: width / 90 },
        y: {
          label: `Cost (${unit})`,
          grid: true,
          nice: true,
          zero: true,
          ticks: 5,
        },
        color: { domain: lives, range: lives.map((_, index) => seriesColour(index)) },
        marks: [
          Plot.line(points, { ...place, sort: place.x, stroke: livesOf, strokeWidth: 2 }),
          Plot.dot(points, { ...place, fill: livesOf, r: 3.5, title, tip: true }),
        ],
      };
    },
    [points, unit],
  );
  const legend = [...new Set(points.map(livesOf))].map((label, index) => ({
    label,
    colour: seriesColour(index),
  }));
  return (
    <Figure
      title={TITLE}
      plot={plot}
      table={() => tableOf(TITLE, points, columnsOf(study))}
      legend={legend}
    />
  );
}
