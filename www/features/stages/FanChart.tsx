import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import type { Fan, FanStage, PathOutcome, Stage } from "#engine/types";
import { type Column, Figure, type Plot, seriesColour, tableOf } from "../../shared/components/index.ts";
import { percent } from "../../shared/format.ts";

const TITLE = "Fan of demand";
const BANDS = ["range_mw", "most_mw", "half_mw"] as const;
const PATHS = { label: "All paths, 90% and 50% of them", colour: seriesColour(4) };
const KEPT = { label: "Scenarios planned for", colour: seriesColour(0) };
const PASSED = { label: "Fresh paths that pass", colour: "var(--line-normal)" };
const FAILED = { label: "Fresh paths that fail", colour: "var(--bad)" };
const NO_OUTCOMES: PathOutcome[] = [];

const COLUMNS: Column<[number, FanStage]>[] = [
  { label: "Stage", value: ([index]) => index + 1 },
  { label: "Lowest", unit: "MW", value: ([, stage]) => stage.range_mw[0] },
  { label: "5th percentile", unit: "MW", value: ([, stage]) => stage.most_mw[0] },
  { label: "Forecast", unit: "MW", value: ([, stage]) => stage.forecast_mw },
  { label: "95th percentile", unit: "MW", value: ([, stage]) => stage.most_mw[1] },
  { label: "Highest", unit: "MW", value: ([, stage]) => stage.range_mw[1] },
];

interface FanProps {
  fan: Fan;
  stages: Stage[];
  outcomes?: PathOutcome[] | undefined;
}

export function FanChart({ fan, stages, outcomes = NO_OUTCOMES }: FanProps): JSX.Element {
  const plot = useCallback(
    (Plot: Plot) => {
      // Each stage is drawn level over its middle years, so that even a single stage has a width.
      const points = fan.stages.flatMap((spread, index) => {
        const { year, years } = stages[index] ?? { year: 0, years: 1 };
        return [0.2, 0.8].map((share) => ({ year: year + share * years, spread, index }));
      });
      type Point = (typeof points)[number];
      const path = (demand: number[], style: object) =>
        Plot.line(points, { x: "year", y: (point: Point) => demand[point.index], ...style });
      const fresh = (fails: boolean, style: object) =>
        outcomes
          .filter(({ failure }) => (failure !== null) === fails)
          .map(({ demand_mw }) => path(demand_mw, { ...style, strokeWidth: 1 }));
      const band = (name: (typeof BANDS)[number]) =>
        Plot.areaY(points, {
          x: "year",
          y1: (point: Point) => point.spread[name][0],
          y2: (point: Point) => point.spread[name][1],
          fill: PATHS.colour,
          fillOpacity: 0.25,
        });
      return {
        x: stages.length > 0 ? { label: "Year", tickFormat: String } : { axis: null },
        y: { label: "Total peak demand (MW)", grid: true, nice: true },
        marks: [
          ...BANDS.map(band),
          ...fresh(false, { stroke: PASSED.colour, strokeOpacity: 0.3 }),
          ...fan.scenarios.map(({ demand_mw, probability }, index) =>
            path(demand_mw, {
              stroke: KEPT.colour,
              strokeWidth: 1 + 5 * probability,
              title: () => `Scenario ${index + 1}: ${percent(probability, 1)}`,
            }),
          ),
          ...fresh(true, { stroke: FAILED.colour, strokeOpacity: 0.7 }),
        ],
      };
    },
    [fan, stages, outcomes],
  );
  const legend = [PATHS, KEPT, ...(outcomes.length > 0 ? [PASSED, FAILED] : [])];
  return (
    <Figure
      title={TITLE}
      plot={plot}
      height={340}
      table={() => tableOf(TITLE, [...fan.stages.entries()], COLUMNS)}
      legend={legend}
    >
      A path has a load for every bus; its total is drawn. A likelier scenario has a thicker line.
    </Figure>
  );
}
