import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import type { Network, SweepPoint } from "#engine/types";
import { planText } from "../../host/format.ts";
import { type Column, Figure, type Plot, seriesColour, tableOf } from "../components/index.ts";
import { money, significant } from "../format.ts";

const TITLE = "Yearly cost against discount rate";

function livesOf({ circuit_years, storage_years }: SweepPoint): string {
  return `Circuits ${significant(circuit_years)} years, storage ${significant(storage_years)} years`;
}

export function columnsOf(network: Network): Column<SweepPoint>[] {
  return [
    { label: "Rate", unit: "%", value: ({ rate }) => rate * 100 },
    { label: "Circuits last", unit: "years", value: ({ circuit_years }) => circuit_years },
    { label: "Storage lasts", unit: "years", value: ({ storage_years }) => storage_years },
    {
      label: "Cost",
      unit: `${network.cost_unit} a year`.trim(),
      decimals: 2,
      value: ({ cost }) => cost?.total ?? null,
    },
    { label: "Plan", value: ({ plan }) => (plan ? planText(plan, network) || "Nothing" : "None found") },
  ];
}

export function SweepChart({ network, points }: { network: Network; points: SweepPoint[] }): JSX.Element {
  const plot = useCallback(
    (Plot: Plot, width: number) => {
      const lives = [...new Set(points.map(livesOf))];
      const place = {
        x: ({ rate }: SweepPoint) => rate * 100,
        y: ({ cost }: SweepPoint) => cost?.total,
        z: livesOf,
      };
      const title = (point: SweepPoint): string =>
        `${livesOf(point)}\n${money(point.cost?.total ?? 0, network)} a year`;
      return {
        x: { label: "Discount rate (%)", ticks: width / 90 },
        y: {
          label: `Cost (${`${network.cost_unit} a year`.trim()})`,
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
    [points, network],
  );
  const legend = [...new Set(points.map(livesOf))].map((label, index) => ({
    label,
    colour: seriesColour(index),
  }));
  return (
    <Figure
      title={TITLE}
      plot={plot}
      table={() => tableOf(TITLE, points, columnsOf(network))}
      legend={legend}
    />
  );
}
