import type { JSX } from "preact";
import type { Representation } from "#engine/types";
import { Card, Figure, type Plot, Stats, seriesColour, tableOf } from "../../shared/components/index.ts";
import { fixed } from "../../shared/format.ts";

const TITLE = "Load duration curve";
const CURVES = [
  { key: "recorded", label: "The record", colour: seriesColour(0) },
  { key: "represented", label: "The chosen days", colour: seriesColour(1) },
] as const;

/** How well representative days fit the record they were chosen from. */
export function FitFigure({ fit }: { fit: Representation }): JSX.Element {
  const errors: [string, number][] = [
    ["Load energy", fit.energy_error_percent],
    ["Wind energy", fit.wind_energy_error_percent],
    ["Load, hour by hour", fit.hourly_error_percent],
    ["Duration curve", fit.duration_error_percent],
  ];
  const plot = (Plot: Plot) => ({
    x: { label: "Share of the time (%)", percent: true },
    y: { label: "Load exceeded (% of the peak)", percent: true, grid: true, zero: true },
    marks: CURVES.map(({ key, colour }) =>
      Plot.line(fit.duration_curve, { x: "time_share", y: key, stroke: colour }),
    ),
  });
  const table = () =>
    tableOf(TITLE, fit.duration_curve, [
      { label: "Time", unit: "%", value: (point) => 100 * point.time_share },
      { label: "The record", unit: "%", value: (point) => 100 * point.recorded },
      { label: "The chosen days", unit: "%", value: (point) => 100 * point.represented },
    ]);
  return (
    <>
      <Card title="Error of the chosen days">
        <Stats items={errors.map(([label, error]) => ({ label, value: fixed(error, 2), unit: "%" }))} />
        <p class="note">The last two are root mean squares, as shares of the peak.</p>
      </Card>
      <Figure title={TITLE} plot={plot} table={table} legend={[...CURVES]}>
        Every hour of the record, sorted from the highest load to the lowest.
      </Figure>
    </>
  );
}
