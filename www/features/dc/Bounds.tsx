import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import type { CurvePoint } from "#engine/types";
import { Figure, type Plot, seriesColour, Term, tableOf } from "../../shared/components/index.ts";
import { costUnit, wholeCost } from "../../shared/format.ts";
import type { Planned } from "../../shared/state/study.ts";

const TITLE = "Upper and lower bounds";
const UPPER = { label: "Best plan so far", colour: seriesColour(0) };
const LOWER = { label: "Lower bound", colour: seriesColour(1) };

function seconds({ elapsed_ms }: CurvePoint): number {
  return elapsed_ms / 1000;
}

/** How the best plan and the proven bound closed on each other. */
export default function Bounds({ study, result: { curve, status } }: Planned): JSX.Element {
  const unit = costUnit(study);
  const plot = useCallback(
    (Plot: Plot, width: number) => {
      const steps = { x: seconds, curve: "step-after" } as const;
      const title = ({ cost, lower_bound }: CurvePoint): string =>
        [
          cost === null ? "No plan yet" : `${UPPER.label}: ${wholeCost(cost, study)}`,
          lower_bound === null ? "No bound yet" : `${LOWER.label}: ${wholeCost(lower_bound, study)}`,
        ].join("\n");
      return {
        x: { label: "Time (s)", zero: true, ticks: width / 90 },
        y: {
          label: unit ? `Cost (${unit})` : "Cost",
          grid: true,
          nice: true,
          ticks: 5,
        },
        marks: [
          Plot.areaY(curve, { ...steps, y1: "lower_bound", y2: "cost", fill: "var(--accent-soft)" }),
          Plot.line(curve, { ...steps, y: "cost", stroke: UPPER.colour, strokeWidth: 2 }),
          Plot.line(curve, {
            ...steps,
            y: "lower_bound",
            stroke: LOWER.colour,
            strokeWidth: 2,
            strokeDasharray: "5 3",
          }),
          Plot.dot(curve.slice(-1), { x: seconds, y: "lower_bound", fill: LOWER.colour, r: 4 }),
          Plot.tip(
            curve,
            Plot.pointerX({ x: seconds, y: (point) => point.lower_bound ?? point.cost, title }),
          ),
        ],
      };
    },
    [curve, unit],
  );
  const table = () =>
    tableOf(TITLE, curve, [
      { label: "Time", unit: "s", decimals: 3, value: seconds },
      { label: UPPER.label, unit: unit, value: ({ cost }) => cost },
      { label: LOWER.label, unit: unit, value: ({ lower_bound }) => lower_bound },
    ]);
  return (
    <Figure title={TITLE} plot={plot} table={table} legend={[UPPER, LOWER]}>
      No plan costs less than the <Term name="lower-bound">lower bound</Term>.{" "}
      {status === "optimal"
        ? "The two lines meet, which proves the plan cheapest."
        : "The cheapest plan lies somewhere in the band between the lines."}
    </Figure>
  );
}
