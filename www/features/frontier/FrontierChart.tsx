import type { JSX } from "preact";
import { useCallback, useMemo, useState } from "preact/hooks";
import type { FrontierPoint, Study } from "#engine/types";
import { Figure, type Plot, SelectField, tableOf } from "../../shared/components/index.ts";
import { significant } from "../../shared/format.ts";
import { type Axis, axesOf, type Numbered, numbered, pointColumns, shownValue } from "./objectives.ts";

interface Props {
  study: Study;
  points: FrontierPoint[];
  /** Absent while the search runs, and its points are unchecked. */
  picked?: number | undefined;
  onPick?(index: number): void;
}

function titled(axis: Axis | undefined): string {
  return axis?.unit ? `${axis.label} (${axis.unit})` : (axis?.label ?? "");
}

/** Two objectives against each other. With more, the reader picks which. */
export function FrontierChart({ study, points, picked, onPick }: Props): JSX.Element {
  const plans = useMemo(() => numbered(points), [points]);
  const axes = useMemo(() => axesOf(study), [study]);
  const [pair, setPair] = useState([0, 1]);
  const [across, up] = pair.map((objective, side) => axes[objective] ?? axes[side]);
  const plot = useCallback(
    (Plot: Plot) => {
      const [x, y] = [across, up].map((axis) => (point: Numbered) => axis && shownValue(point, axis));
      const place = { x, y };
      const title = (point: Numbered): string =>
        [
          `Plan ${point.index + 1}`,
          ...axes.map((axis) => `${axis.label}: ${significant(shownValue(point, axis))} ${axis.unit}`),
        ].join("\n");
      // Between two plans, the dearer one's gain is not yet bought.
      const stairs = picked !== undefined && axes.length === 2 ? plans : [];
      const chosen = plans.filter(({ index }) => index === picked);
      return {
        x: { label: titled(across), nice: true, inset: 12 },
        y: {
          label: titled(up),
          grid: true,
          zero: up?.unit === "MW",
          insetBottom: up?.unit === "MW" ? 0 : 12,
          nice: true,
        },
        marks: [
          Plot.areaY(up?.unit === "MW" ? stairs : [], {
            ...place,
            curve: "step-after",
            fill: "var(--accent)",
            fillOpacity: 0.08,
          }),
          Plot.line(stairs, { ...place, curve: "step-after", stroke: "var(--accent)" }),
          Plot.dot(chosen, { ...place, r: 11, fill: "var(--highlight)", fillOpacity: 0.7 }),
          Plot.dot(plans, {
            ...place,
            r: 5,
            fill: "var(--accent)",
            fillOpacity: picked === undefined ? 0.4 : 1,
            stroke: "var(--surface)",
            title,
            tip: true,
          }),
        ],
      };
    },
    [plans, axes, across, up, picked],
  );
  const title = `${up?.label} against ${across?.label.toLowerCase()}`;
  const pickers = ["Across", "Up"].map((label, side) => (
    <SelectField<number>
      key={label}
      label={label}
      bare
      options={axes.map(({ label, objective }) => ({ value: objective, label }))}
      value={pair[side] ?? side}
      onChange={(objective) => setPair(pair.with(side, objective))}
    />
  ));
  return (
    <Figure
      title={title}
      height={320}
      plot={plot}
      controls={axes.length > 2 && <div class="row">{pickers}</div>}
      onPick={(point: Numbered) => onPick?.(point.index)}
      table={() => tableOf(title, plans, pointColumns(axes, study.network))}
    >
      {picked === undefined
        ? "Plans found so far. Those that others beat will go."
        : "Each point is a plan that passed the full check. Click one to pick it."}
    </Figure>
  );
}
