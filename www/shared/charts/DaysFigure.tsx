import type { JSX } from "preact";
import type { Day, Period } from "#engine/types";
import { Figure, type Plot, seriesColour, tableOf } from "../components/index.ts";
import { counted, sum } from "../format.ts";

const TITLE = "Load and wind through the day";
const LEAST_FACET_PX = 170;
const ROW_PX = 150;
const SERIES = [
  { key: "load", label: "Load, of the peak", colour: seriesColour(0) },
  { key: "wind", label: "Wind, of capacity", colour: seriesColour(2) },
] as const;

/** Each period as a level from its start to its end. */
function levels(days: Day[]): { day: number; hour: number; load: number; wind: number }[] {
  return days.flatMap(({ periods }, day) =>
    periods.flatMap(({ hours, load, wind }, index) => {
      const start = sum(periods.slice(0, index).map((before) => before.hours));
      return [start, start + hours].map((hour) => ({ day, hour, load, wind }));
    }),
  );
}

/** The days side by side, each with its weight. */
export function DaysFigure({ days }: { days: Day[] }): JSX.Element {
  const plot = (Plot: Plot, width: number) => {
    const across = Math.min(days.length, Math.max(Math.floor(width / LEAST_FACET_PX), 1));
    const facet = {
      fx: ({ day }: { day: number }) => day % across,
      fy: ({ day }: { day: number }) => Math.floor(day / across),
    };
    const points = levels(days);
    const titles = days.map(({ name, days_per_year }, day) => ({
      day,
      text: `${name}: ${counted(Math.round(days_per_year), "day")}`,
    }));
    return {
      height: Math.max(260, 70 + ROW_PX * Math.ceil(days.length / across)),
      x: { label: "Hour", ticks: [0, 6, 12, 18] },
      y: { label: "Share (%)", percent: true, grid: true, zero: true, ticks: 4, insetTop: 20 },
      fx: { axis: null },
      fy: { axis: null, padding: 0.15 },
      marks: [
        ...SERIES.flatMap(({ key, colour }) => [
          Plot.areaY(points, { ...facet, x: "hour", y1: 0, y2: key, fill: colour, fillOpacity: 0.12 }),
          Plot.line(points, { ...facet, x: "hour", y: key, stroke: colour }),
        ]),
        Plot.text(titles, { ...facet, text: "text", frameAnchor: "top-left" }),
      ],
    };
  };
  const table = () =>
    tableOf<Period & { day: Day }>(
      TITLE,
      days.flatMap((day) => day.periods.map((period) => ({ day, ...period }))),
      [
        { label: "Day", value: ({ day }) => day.name },
        { label: "Weight", unit: "days a year", value: ({ day }) => day.days_per_year },
        { label: "Period", value: ({ name }) => name },
        { label: "Length", unit: "h", value: ({ hours }) => hours },
        ...SERIES.map(({ key, label }) => ({
          label,
          unit: "%",
          decimals: 1,
          value: (row: Period) => 100 * row[key],
        })),
      ],
    );
  return (
    <Figure title={TITLE} plot={plot} table={table} legend={[...SERIES]}>
      A plan must hold in every period. Running costs are weighted by the days that each one stands for.
    </Figure>
  );
}
