import type { JSX } from "preact";
import { useCallback, useMemo } from "preact/hooks";
import type { CurvePoint, Study, TrialResult } from "#engine/types";
import { Figure, type Plot, seriesColour, tableOf } from "../components/index.ts";
import { costUnit, wholeCost } from "../format.ts";
import { costLabel } from "./costs.ts";

/** Of more trials than this, those with the cheapest plans are drawn. */
const MOST_CURVES = 6;
const TITLE = "Best cost so far";

type Trace = Pick<TrialResult, "trial" | "curve"> & Partial<Pick<TrialResult, "evaluations" | "elapsed_ms">>;
type Sample = CurvePoint & { trial: number; colour: string };

function lastCost({ curve }: Trace): number {
  return curve.at(-1)?.cost ?? Number.MAX_VALUE;
}

/** Each curve runs on, level, to where its trial has got. */
function samplesOf(trials: Trace[]): Sample[] {
  const drawn = trials.toSorted((a, b) => lastCost(a) - lastCost(b)).slice(0, MOST_CURVES);
  return drawn.flatMap(({ trial, curve, evaluations, elapsed_ms }) => {
    const last = curve.at(-1);
    const now =
      last && evaluations !== undefined && elapsed_ms !== undefined
        ? [{ ...last, evaluations, elapsed_ms }]
        : [];
    return [...curve, ...now].map((point) => ({ ...point, trial, colour: seriesColour(trial) }));
  });
}

function decades(samples: Sample[]): number[] | number {
  const counts = samples.map(({ evaluations }) => Math.max(evaluations, 1));
  const [least, most] = [Math.min(...counts), Math.max(...counts)];
  const within = Array.from({ length: 10 }, (_, power) => 10 ** power).filter((n) => n >= least && n <= most);
  return within.length >= 2 ? within : 4;
}

/** With some room, so that a level curve has a scale too. */
function costRange(samples: Sample[]): [number, number] | undefined {
  const costs = samples.flatMap(({ cost, lower_bound }) => [cost ?? [], lower_bound ?? []].flat());
  if (costs.length === 0) return undefined;
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  const room = most - least < 0.01 * most ? 0.02 * most : 0;
  return [least - room, most + room || 1];
}

export function Convergence({
  study,
  trials,
  height,
}: {
  study: Study;
  trials: Trace[];
  height?: number;
}): JSX.Element {
  const unit = costUnit(study);
  const samples = useMemo(() => samplesOf(trials), [trials]);
  // An exact method works on its bound without trying plans, so its progress is in time.
  const bounded = samples.some(({ lower_bound }) => lower_bound !== null);

  const plot = useCallback(
    (Plot: Plot, width: number) => {
      const x = (sample: Sample): number =>
        bounded ? sample.elapsed_ms / 1000 : Math.max(sample.evaluations, 1);
      const line = { x, z: "trial", curve: "step-after", stroke: "colour", strokeWidth: 2 } as const;
      const title = ({ trial, cost }: Sample): string => `Trial ${trial + 1}: ${wholeCost(cost ?? 0, study)}`;
      const found = samples.filter(({ cost }) => cost !== null);
      return {
        // Most of the gain comes early, which a logarithmic axis spreads out.
        x: bounded
          ? { label: "Time in the trial (s)", zero: true, ticks: width / 90 }
          : { label: "Plans tried", type: "log" as const, ticks: decades(found), tickFormat: "," },
        y: {
          label: unit ? `${costLabel(study)} (${unit})` : costLabel(study),
          grid: true,
          nice: true,
          domain: costRange(samples),
          ticks: 5,
        },
        color: { type: "identity" as const },
        marks: [
          Plot.line(samples, { ...line, y: "lower_bound", strokeDasharray: "4 4" }),
          Plot.line(found, { ...line, y: "cost" }),
          Plot.dot(found, { x, y: "cost", fill: "colour", r: 2.5, title, tip: true }),
          found.length === 0 ? Plot.text(["No feasible plan yet"], { frameAnchor: "middle" }) : null,
        ],
      };
    },
    [samples, bounded, unit],
  );
  const table = () =>
    tableOf(TITLE, samples, [
      { label: "Trial", value: (sample) => sample.trial + 1 },
      { label: "Plans tried", value: (sample) => sample.evaluations },
      { label: "Time", unit: "s", decimals: 2, value: (sample) => sample.elapsed_ms / 1000 },
      { label: "Best cost", unit: unit, value: (sample) => sample.cost },
      { label: "Lower bound", unit: unit, value: (sample) => sample.lower_bound },
    ]);
  const numbers = [...new Set(samples.map(({ trial }) => trial))].sort((a, b) => a - b);
  const legend = numbers.map((trial) => ({ label: `Trial ${trial + 1}`, colour: seriesColour(trial) }));
  return (
    <Figure
      title={TITLE}
      plot={plot}
      table={table}
      height={height}
      legend={legend.length > 1 ? legend : undefined}
    >
      {bounded && "The dashed line is the lower bound: no plan costs less."}
    </Figure>
  );
}
