import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import type { FaultBus, FaultResult } from "#engine/types";
import { type Column, Figure, type Plot, seriesColour, tableOf } from "../components/index.ts";
import { busAxis } from "./byBus.ts";

const TITLE = "Fault current by bus";
const LIMITED = { label: "With limiters", colour: seriesColour(0) };
const UNLIMITED = { label: "Without limiters", colour: "var(--line-idle)" };
const CAP = { label: "Cap", colour: "var(--bad)" };

const COLUMNS: Column<FaultBus>[] = [
  { label: "Bus", value: (bus) => bus.id, render: (bus) => bus.id },
  { label: "Current", unit: "p.u.", decimals: 3, value: (bus) => bus.current_pu },
  { label: "Current", unit: "kA", decimals: 2, value: (bus) => bus.current_ka },
  { label: "Without limiters", unit: "p.u.", decimals: 3, value: (bus) => bus.without_limiters_pu },
];

export function FaultChart({
  fault: { buses },
  cap,
}: {
  fault: FaultResult;
  cap: number | null;
}): JSX.Element {
  const hasLimiters = buses.some((bus) => bus.current_pu !== bus.without_limiters_pu);
  const plot = useCallback(
    (Plot: Plot, width: number) => ({
      x: busAxis(buses, width),
      y: { label: "Fault current (p.u.)", grid: true, nice: true },
      marks: [
        Plot.barY(buses, { x: "id", y: "without_limiters_pu", fill: UNLIMITED.colour }),
        Plot.barY(buses, { x: "id", y: "current_pu", fill: LIMITED.colour, tip: true }),
        Plot.ruleY(cap === null ? [] : [cap], {
          stroke: CAP.colour,
          strokeWidth: 1.5,
          strokeDasharray: "5 4",
        }),
      ],
    }),
    [buses, cap],
  );
  const legend = [...(hasLimiters ? [LIMITED, UNLIMITED] : []), ...(cap === null ? [] : [CAP])];
  return (
    <Figure
      title={TITLE}
      plot={plot}
      table={() => tableOf(TITLE, buses, COLUMNS, ({ id }) => ({ bus: id }))}
      legend={legend}
    />
  );
}
