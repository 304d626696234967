import type { JSX } from "preact";
import { useCallback, useMemo } from "preact/hooks";
import type { FrontierPoint, Study } from "#engine/types";
import { Figure, type Plot, tableOf } from "../components/index.ts";
import { significant } from "../format.ts";
import { type Axis, axesOf, type Numbered, pointColumns } from "./objectives.ts";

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

/** The first two objectives against each other. */
export function FrontierChart({ study, points, picked, onPick }: Props): JSX.Element {
  const numbered = useMemo(() => points.map((point, index) => ({ ...point, index })), [points]);
  const axes = useMemo(() => axesOf(study), [study]);
  const plot = useCallback(
    (Plot: Plot) => {
      const place = { x: (point: Numbered) => point.values[0], y: (point: Numbered) => point.values[1] };
      const title = ({ index, values }: Numbered): string =>
        [
          `Plan ${index + 1}`,
          ...axes.map(({ label, unit }, k) => `${label}: ${significant(values[k] ?? 0)} ${unit}`),
        ].join("\n");
      // Between two plans, the dearer one's gain is not yet bought.
      const stairs = picked !== undefined && axes.length === 2 ? numbered : [];
      const chosen = numbered.filter(({ index }) => index === picked);
      return {
        x: { label: titled(axes[0]), nice: true, inset: 12 },
        y: { label: titled(axes[1]), grid: true, zero: true, nice: true },
        marks: [
          Plot.areaY(stairs, { ...place, curve: "step-after", fill: "var(--accent)", fillOpacity: 0.08 }),
          Plot.line(stairs, { ...place, curve: "step-after", stroke: "var(--accent)" }),
          Plot.dot(chosen, { ...place, r: 11, fill: "var(--highlight)", fillOpacity: 0.7 }),
          Plot.dot(numbered, {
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
    [numbered, axes, picked],
  );
  const title = `${axes[0]?.label} against ${axes[1]?.label.toLowerCase()}`;
  return (
    <Figure
      title={title}
      height={320}
      plot={plot}
      onPick={(point: Numbered) => onPick?.(point.index)}
      table={() => tableOf(title, numbered, pointColumns(axes))}
    >
      {picked === undefined
        ? "Plans found so far. Those that others beat will go."
        : "Each point is a plan that passed the full check. Click one to load it."}
    </Figure>
  );
}
