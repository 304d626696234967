import type { JSX } from "preact";
import { useCallback, useMemo } from "preact/hooks";
import type { Study } from "#engine/types";
import { busAxis } from "../../shared/charts/byBus.ts";
import { type Column, Figure, type Plot, seriesColour, tableOf } from "../../shared/components/index.ts";
import { setPointsOf } from "../../shared/plan/useSubject.tsx";
import { NO_PLAN, type Planned } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import { IndexChart, PvCurve } from "./MarginCharts.tsx";

const TITLE = "Voltage by bus";
const LEGEND = [
  { label: "Intact, at peak demand", colour: seriesColour(0) },
  { label: "Range over all states", colour: "var(--line-idle)" },
  { label: "Limits", colour: "var(--bad)" },
];

interface Voltages {
  id: number;
  peak: number | null;
  lowest: number;
  highest: number;
  limits: [number, number];
}

const COLUMNS: Column<Voltages>[] = [
  { label: "Bus", value: (bus) => bus.id, render: (bus) => bus.id },
  { label: "At the peak", unit: "p.u.", decimals: 4, value: (bus) => bus.peak },
  { label: "Lowest", unit: "p.u.", decimals: 4, value: (bus) => bus.lowest },
  { label: "Highest", unit: "p.u.", decimals: 4, value: (bus) => bus.highest },
];

function voltagesOf({ study, result: { check } }: Planned): Voltages[] {
  const peak = setPointsOf(study, check);
  return study.network.buses.flatMap((bus, index) => {
    const all = check?.states.flatMap((state) => state.snapshot?.vm_pu[index] || []) ?? [];
    if (all.length === 0) return [];
    const limits = study.criteria.voltage_pu ?? [bus.vmin_pu, bus.vmax_pu];
    return {
      id: bus.id,
      peak: peak?.vm_pu[index] || null,
      lowest: Math.min(...all),
      highest: Math.max(...all),
      limits,
    };
  });
}

/** A plan's voltages in its checked states, and its distance from collapse. */
export default function VoltagePanel({ study, result }: Planned): JSX.Element {
  const buses = useMemo(() => voltagesOf({ study, result }), [study, result]);
  const built: Study = useMemo(() => ({ ...study, plan: result.plan ?? NO_PLAN }), [study, result]);
  const { value: margin, pending } = useEngine("margin", {
    study: built,
    set_points: setPointsOf(study, result.check),
  });
  const plot = useCallback(
    (Plot: Plot, width: number) => ({
      x: busAxis(buses, width),
      y: { label: "Voltage (p.u.)", grid: true, nice: true, inset: 8 },
      marks: [
        ...[0, 1].map((side) =>
          Plot.tickY(buses, { x: "id", y: (bus: Voltages) => bus.limits[side], stroke: "var(--bad)" }),
        ),
        Plot.ruleX(buses, {
          x: "id",
          y1: "lowest",
          y2: "highest",
          stroke: "var(--line-idle)",
          strokeWidth: 5,
        }),
        Plot.dot(buses, { x: "id", y: "peak", fill: seriesColour(0), r: 4, tip: true }),
      ],
    }),
    [buses],
  );
  return (
    <div class="stack" aria-busy={pending}>
      <Figure
        title={TITLE}
        plot={plot}
        table={() => tableOf(TITLE, buses, COLUMNS, ({ id }) => ({ bus: id }))}
        legend={LEGEND}
      />
      {margin && margin.status !== "diverged" && (
        <div class="columns">
          <PvCurve margin={margin} />
          <IndexChart margin={margin} limit={study.criteria.max_l_index} />
        </div>
      )}
    </div>
  );
}
