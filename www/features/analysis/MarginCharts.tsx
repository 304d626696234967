import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import type { MarginBus, MarginResult, PvPoint } from "#engine/types";
import { busAxis } from "../../shared/charts/byBus.ts";
import {
  type Column,
  Figure,
  type Plot,
  seriesColour,
  Term,
  tableOf,
} from "../../shared/components/index.ts";
import { percent } from "../../shared/format.ts";

const CURVE = "PV curve of the weakest buses";
const INDEX = "L-index by bus";

const INDEX_COLUMNS: Column<MarginBus>[] = [
  { label: "Bus", value: (bus) => bus.id, render: (bus) => bus.id },
  { label: "L-index", decimals: 4, value: (bus) => bus.l_index },
  { label: "Voltage", unit: "p.u.", decimals: 4, value: (bus) => bus.vm_pu },
  { label: "Voltage at the nose", unit: "p.u.", decimals: 4, value: (bus) => bus.nose_vm_pu },
];

export function PvCurve({ margin }: { margin: MarginResult }): JSX.Element {
  const { curve, weakest, loading_factor } = margin;
  const plot = useCallback(
    (Plot: Plot) => {
      const nose = curve.findIndex((point) => point.loading_factor === loading_factor);
      const [upper, lower] = nose < 0 ? [curve, []] : [curve.slice(0, nose + 1), curve.slice(nose)];
      const noses = nose < 0 ? [] : upper.slice(-1);
      const branches = weakest.flatMap((_, index) => {
        const line = {
          x: "demand_mw",
          y: (point: PvPoint) => point.vm_pu[index],
          stroke: seriesColour(index),
        };
        return [
          Plot.line(upper, { ...line, strokeWidth: 2 }),
          Plot.line(lower, { ...line, strokeDasharray: "3 4" }),
        ];
      });
      const text = (point: PvPoint): string => `Nose: +${percent(point.loading_factor, 1)}`;
      return {
        x: { label: "Total demand (MW)", nice: true },
        y: { label: "Voltage (p.u.)", grid: true, nice: true },
        marks: [
          Plot.ruleX(noses, { x: "demand_mw", stroke: "var(--muted)" }),
          Plot.text(noses, { x: "demand_mw", text, frameAnchor: "top", textAnchor: "end", dy: -16 }),
          ...branches.toReversed(),
        ],
      };
    },
    [curve, weakest, loading_factor],
  );
  const columns: Column<PvPoint>[] = [
    { label: "Loading factor", decimals: 4, value: (point) => point.loading_factor },
    { label: "Demand", unit: "MW", decimals: 1, value: (point) => point.demand_mw },
    ...weakest.map((id, index) => ({
      label: `Bus ${id}`,
      unit: "p.u.",
      decimals: 4,
      value: (point: PvPoint) => point.vm_pu[index] ?? null,
    })),
  ];
  const legend = weakest.map((id, index) => ({ label: `Bus ${id}`, colour: seriesColour(index) }));
  return (
    <Figure title={CURVE} plot={plot} table={() => tableOf(CURVE, curve, columns)} legend={legend}>
      Voltage sags as demand and generation grow together. Beyond the nose there is no solution; the dashed
      branch is the unstable one.
    </Figure>
  );
}

export function IndexChart({ margin, limit }: { margin: MarginResult; limit: number | null }): JSX.Element {
  const plot = useCallback(
    (Plot: Plot, width: number) => {
      const loads = margin.buses.filter((bus) => bus.l_index !== null);
      const fill = ({ id }: MarginBus): string =>
        margin.weakest.includes(id) ? seriesColour(margin.weakest.indexOf(id)) : "var(--line-idle)";
      return {
        x: busAxis(loads, width),
        y: { label: "L-index", grid: true, nice: true },
        marks: [
          Plot.barY(loads, { x: "id", y: "l_index", fill, tip: { format: { fill: false } } }),
          Plot.ruleY(limit === null ? [] : [limit], { stroke: "var(--bad)", strokeDasharray: "5 4" }),
        ],
      };
    },
    [margin, limit],
  );
  return (
    <Figure
      title={INDEX}
      plot={plot}
      table={() => tableOf(INDEX, margin.buses, INDEX_COLUMNS, ({ id }) => ({ bus: id }))}
    >
      The <Term name="l-index">L-index</Term> of each bus without a unit. The weakest buses have their curves'
      colours{limit !== null && ", and the dashed line is the study's limit"}.
    </Figure>
  );
}
