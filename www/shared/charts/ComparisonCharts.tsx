/** The convergence bands and the box plots of a comparison. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { BandPoint, Comparison, Quartiles, Standing } from "#engine/types";
import { CheckField, type Column, Figure, type Plot, seriesColour, tableOf } from "../components/index.ts";

interface Props {
  comparison: Comparison;
  unit: string;
}

const QUARTILES: [keyof Quartiles, string][] = [
  ["best", "Best"],
  ["lower", "Lower quartile"],
  ["median", "Median"],
  ["upper", "Upper quartile"],
  ["worst", "Worst"],
];
/** Costs that fall by more than this factor are drawn on a logarithmic axis. */
const LOG_RATIO = 10;
const ROW_PX = 34;
const LETTER_PX = 7;

function quartileColumns<Row extends { costs: Quartiles | null }>(unit: string): Column<Row>[] {
  return QUARTILES.map(([key, label]) => ({ label, unit, value: (row) => row.costs?.[key] ?? null }));
}

/** Colours repeat after six entrants, so later ones are dashed. */
function dashOf(index: number): string | undefined {
  return index < 6 ? undefined : "5 3";
}

export function ConvergenceBands({ comparison: { standings, optimum }, unit }: Props): JSX.Element {
  const [whole, setWhole] = useState(false);
  const title = "Convergence";
  const [low, high] = whole ? (["best", "worst"] as const) : (["lower", "upper"] as const);
  const medians = standings.flatMap(({ band }) => band.map(({ costs }) => costs.median));
  const isSteep =
    standings.every(({ costs }) => !costs || costs.best > 0) &&
    Math.max(...medians) > LOG_RATIO * Math.min(...medians);
  const cost = (key: keyof Quartiles) => (point: BandPoint) => point.costs[key];
  const plot = (Plot: Plot) => ({
    x: { label: "Plans assessed", zero: true },
    y: {
      label: `Best cost so far (${unit})`,
      grid: true,
      nice: !isSteep,
      type: isSteep ? ("log" as const) : undefined,
      tickFormat: "~f",
    },
    marks: [
      ...standings.map(({ band }, index) =>
        Plot.areaY(band, {
          x: "evaluations",
          y1: cost(low),
          y2: cost(high),
          fill: seriesColour(index),
          fillOpacity: 0.14,
        }),
      ),
      ...standings.map(({ band }, index) =>
        Plot.line(band, {
          x: "evaluations",
          y: cost("median"),
          stroke: seriesColour(index),
          strokeDasharray: dashOf(index),
        }),
      ),
      Plot.ruleY(optimum === null ? [] : [optimum], { strokeDasharray: "2 3" }),
    ],
  });
  const rows = standings.flatMap(({ label, band }) => band.map((point) => ({ label, ...point })));
  return (
    <Figure
      title={title}
      height={320}
      plot={plot}
      table={() =>
        tableOf(title, rows, [
          { label: "Method", value: (row) => row.label },
          { label: "Plans assessed", value: (row) => row.evaluations },
          ...quartileColumns<(typeof rows)[number]>(unit),
        ])
      }
      legend={standings.map(({ label }, index) => ({
        label: dashOf(index) ? `${label} (dashed)` : label,
        colour: seriesColour(index),
      }))}
      controls={<CheckField label="Best to worst" value={whole} onChange={setWhole} />}
    >
      Each line is the median trial, and its band holds {whole ? "all of them" : "the middle half"}. It starts
      once every trial has a plan.
      {optimum !== null && " The dotted line is the proven optimum."}
    </Figure>
  );
}

export function BoxPlots({ comparison: { standings, optimum }, unit }: Props): JSX.Element {
  const title = "Final cost of every trial";
  const box = (Plot: Plot, { label, costs, trials }: Standing, index: number) => {
    const own = { y: () => label, stroke: seriesColour(index) };
    const boxes = costs ? [costs] : [];
    return [
      Plot.ruleY(boxes, { ...own, x1: "best", x2: "worst" }),
      Plot.barX(boxes, { ...own, x1: "lower", x2: "upper", fill: own.stroke, fillOpacity: 0.18 }),
      Plot.tickX(boxes, { ...own, x: "median", strokeWidth: 3 }),
      Plot.dot(trials, { y: own.y, x: "cost", r: 2.5, fill: "currentColor", fillOpacity: 0.45 }),
    ];
  };
  const labels = standings.map(({ label }) => label);
  const plot = (Plot: Plot) => ({
    marginTop: 8,
    marginLeft: 16 + LETTER_PX * Math.max(...labels.map((label) => label.length)),
    x: { label: `Cost (${unit})`, grid: true, inset: 12 },
    y: { label: null, domain: labels, padding: 0.35, tickSize: 0 },
    marks: [
      Plot.ruleX(optimum === null ? [] : [optimum], { strokeDasharray: "2 3" }),
      ...standings.flatMap((standing, index) => box(Plot, standing, index)),
    ],
  });
  return (
    <Figure
      title={title}
      height={60 + ROW_PX * standings.length}
      plot={plot}
      table={() =>
        tableOf(title, standings, [
          { label: "Method", value: (row) => row.label },
          ...quartileColumns<Standing>(unit),
        ])
      }
    >
      A box holds the middle half of the trials, its bar is the median, and each dot is one trial.
    </Figure>
  );
}
