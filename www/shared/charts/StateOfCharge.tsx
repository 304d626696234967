import type { JSX } from "preact";
import { useCallback, useMemo } from "preact/hooks";
import { Figure, type Plot, seriesColour, tableOf } from "../components/index.ts";
import { fixed } from "../format.ts";
import type { Stretch } from "./hours.ts";

const TITLE = "Energy in storage";

/** The day ends where it began. */
function levelsOf(stretches: Stretch[]) {
  const closing = stretches.slice(0, 1).map(({ stored }) => ({ stored, start: stretches.at(-1)?.end ?? 0 }));
  return [...stretches, ...closing].flatMap(({ start, stored }) =>
    stored.map((level, site) => ({ ...level, hour: start, colour: seriesColour(site) })),
  );
}

/** Each site's state of charge through a day. Nothing if there is no storage. */
export function StateOfCharge({ stretches }: { stretches: Stretch[] }): JSX.Element | null {
  const levels = useMemo(() => levelsOf(stretches), [stretches]);
  const plot = useCallback(
    (Plot: Plot, width: number) => {
      const place = { x: "hour", y: "mwh", z: "bus" };
      const title = ({ bus, mwh }: (typeof levels)[number]): string => `Bus ${bus}: ${fixed(mwh, 1)} MWh`;
      return {
        x: { label: "Hours into the day", ticks: width / 90 },
        y: { label: "Energy held (MWh)", grid: true, nice: true, zero: true, ticks: 4 },
        color: { type: "identity" as const },
        marks: [
          Plot.line(levels, { ...place, stroke: "colour", strokeWidth: 2 }),
          Plot.dot(levels, { ...place, fill: "colour", r: 3, title, tip: true }),
          Plot.ruleY([0]),
        ],
      };
    },
    [levels],
  );
  if (levels.length === 0) return null;

  const table = () =>
    tableOf(
      TITLE,
      levels,
      [
        { label: "Time", unit: "h", value: ({ hour }) => hour },
        { label: "Site", value: ({ bus }) => `Bus ${bus}` },
        { label: "Energy held", unit: "MWh", decimals: 1, value: ({ mwh }) => mwh },
      ],
      ({ bus }) => ({ bus }),
    );
  const sites = levels.filter(({ hour }) => hour === levels[0]?.hour);
  const legend = sites.map(({ bus, colour }) => ({ label: `Bus ${bus}`, colour }));
  return (
    <Figure title={TITLE} plot={plot} table={table} legend={legend} height={200}>
      With the grid intact. The day ends with the energy it began with; a level line is a reserve held for
      outages.
    </Figure>
  );
}
