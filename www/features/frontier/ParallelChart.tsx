import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import { Figure, type Plot, tableOf } from "../../shared/components/index.ts";
import { significant } from "../../shared/format.ts";
import { axesOf, numbered, pointColumns, shownValue } from "./objectives.ts";
import type { Traced } from "./traced.ts";

const TITLE = "Every objective at once";

/** Where a plan's line meets an objective's axis. */
interface Crossing {
  index: number;
  objective: number;
  membership: number;
  text: string;
}

interface Props extends Traced {
  picked: number;
  onPick(index: number): void;
}

/** Parallel coordinates. Each axis runs from the frontier's worst value up to its best. */
export function ParallelChart({ study, result, picked, onPick }: Props): JSX.Element {
  const plot = useCallback(
    (Plot: Plot, width: number) => {
      const axes = axesOf(study);
      const crossings = result.points.flatMap((point, index) =>
        axes.map((axis, objective) => ({
          index,
          objective,
          membership: result.memberships[index]?.[objective] ?? 0,
          text: `${significant(shownValue(point, axis))} ${axis.unit}`,
        })),
      );
      const own = crossings.filter(({ index }) => index === picked);
      const endsAt = (membership: number): Crossing[] =>
        axes.flatMap(
          (_, objective) =>
            crossings.find((at) => at.objective === objective && at.membership === membership) ?? [],
        );
      const place = { x: "objective", y: "membership" };
      const halo = { stroke: "var(--surface)", strokeWidth: 4 };
      const names = axes.map(({ label }) => (width < 520 ? label.replace(" ", "\n") : label));
      return {
        marginLeft: 40,
        marginRight: 40,
        marginTop: 28,
        marginBottom: 56,
        x: { axis: null },
        y: { axis: null, domain: [0, 1] },
        marks: [
          Plot.ruleX([...axes.keys()], { stroke: "var(--border-strong)" }),
          Plot.line(crossings, { ...place, z: "index", stroke: "var(--line-normal)", strokeOpacity: 0.3 }),
          Plot.line(own, { ...place, stroke: "var(--accent)", strokeWidth: 3, marker: "circle" }),
          Plot.text(endsAt(1), { ...place, text: "text", dy: -14 }),
          Plot.text(endsAt(0), { ...place, text: "text", dy: 14 }),
          Plot.text(names, { x: (_, k) => k, y: 0, dy: 26, lineAnchor: "top", fill: "var(--ink)" }),
          Plot.text(
            own.filter(({ membership }) => membership > 0 && membership < 1),
            { ...place, ...halo, text: "text", dy: 16, fill: "var(--accent)", fontWeight: 600 },
          ),
          Plot.tip(
            crossings,
            Plot.pointer({ ...place, title: ({ index, text }: Crossing) => `Plan ${index + 1}: ${text}` }),
          ),
        ],
      };
    },
    [study, result, picked],
  );
  return (
    <Figure
      title={TITLE}
      height={320}
      plot={plot}
      onPick={({ index }: Crossing) => onPick(index)}
      table={() => tableOf(TITLE, numbered(result.points), pointColumns(axesOf(study), study.network))}
    >
      Each line is a plan, and higher is better on every axis. Plan {picked + 1} stands out. Click where a
      line meets an axis to load its plan.
    </Figure>
  );
}
