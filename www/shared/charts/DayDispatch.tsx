import type { JSX } from "preact";
import { useCallback, useMemo, useState } from "preact/hooks";
import type { CheckResult, Study } from "#engine/types";
import { isIntact, isSameLoss, type Loss, lossName } from "../../../host/security.ts";
import { Figure, type Plot, SelectField, seriesColour, tableOf } from "../components/index.ts";
import { capitalised, fixed } from "../format.ts";
import { daysOf, outageForStorage, outagesOf, type Stretch, statesOf, stretchesOf } from "./hours.ts";
import { StateOfCharge } from "./StateOfCharge.tsx";

const TITLE = "The day's dispatch";
/** Less than this is rounding error. */
const LEAST_MW = 0.005;

/** From the bottom of the stack up. */
const SOURCES = [
  { key: "thermal", label: "Thermal", colour: "var(--line-idle)" },
  { key: "wind", label: "Wind", colour: seriesColour(2) },
  { key: "discharge", label: "Storage gives", colour: seriesColour(0) },
  { key: "unserved", label: "Unserved", colour: "var(--line-over)" },
  { key: "charge", label: "Storage takes", colour: seriesColour(1) },
] as const;

function tableOfDay(stretches: Stretch[]) {
  const power = (label: string, value: (stretch: Stretch) => number) => ({
    label,
    unit: "MW",
    decimals: 1,
    value,
  });
  return tableOf(TITLE, stretches, [
    { label: "Period", value: ({ name }) => capitalised(name) },
    { label: "Starts", unit: "h", value: ({ start }) => start },
    power("Demand", ({ demand }) => demand),
    ...SOURCES.map(({ key, label }) => power(label, (stretch) => Math.abs(stretch[key]))),
    power("Losses", ({ losses }) => losses),
  ]);
}

function chartOf(Plot: Plot, width: number, stretches: Stretch[]) {
  const blocks = stretches.flatMap((stretch) =>
    SOURCES.map(({ key, label, colour }) => {
      const title = `${capitalised(stretch.name)}\n${label}: ${fixed(Math.abs(stretch[key]), 1)} MW`;
      return { ...stretch, mw: stretch[key], colour, title };
    }),
  );
  const demand = stretches.flatMap(({ start, end, demand }) => [start, end].map((hour) => [hour, demand]));
  return {
    x: { label: "Hours into the day", ticks: width / 90 },
    y: { label: "Power (MW)", grid: true, nice: true, ticks: 5 },
    color: { type: "identity" as const },
    marks: [
      Plot.rectY(
        blocks.filter(({ mw }) => Math.abs(mw) > LEAST_MW),
        {
          x1: "start",
          x2: "end",
          y: "mw",
          fill: "colour",
          insetLeft: 0.5,
          insetRight: 0.5,
          title: "title",
          tip: true,
        },
      ),
      Plot.line(demand, { stroke: "var(--ink)", strokeWidth: 2 }),
      Plot.ruleY([0]),
    ],
  };
}

/** What meets demand through one day of a checked plan, and what its storage holds. */
export function DayDispatch({ study, check }: { study: Study; check: CheckResult }): JSX.Element | null {
  const days = useMemo(() => daysOf(study, check), [study, check]);
  const [wantedDay, setDay] = useState<number>();
  const [wantedOutage, setOutage] = useState<Loss>();
  const firstOfLastStage = days.findIndex(({ stage }) => stage === days.at(-1)?.stage);
  const shown = wantedDay !== undefined && wantedDay < days.length ? wantedDay : firstOfLastStage;
  const states = useMemo(() => (days[shown] ? statesOf(check, days[shown]) : []), [check, days, shown]);
  const outages = useMemo(() => outagesOf(states), [states]);
  const telling = useMemo(() => outageForStorage(study, states), [study, states]);
  const outage = outages.find((own) => wantedOutage && isSameLoss(own, wantedOutage)) ?? telling;
  const stretches = useMemo(() => stretchesOf(study, states, outage), [study, states, outage]);
  const plot = useCallback((Plot: Plot, width: number) => chartOf(Plot, width, stretches), [stretches]);
  if (stretches.length === 0) return null;

  const outageOption = (own: Loss, value: number) => {
    const name = lossName(own, study.network);
    return { value, label: name ? `Outage ${/^\d+-\d/.test(name) ? "on" : "of"} ${name}` : "Grid intact" };
  };
  const dayOptions = days.map(({ label }, value) => ({ value, label: capitalised(label) }));
  const controls = (
    <>
      {days.length > 1 && (
        <SelectField<number> bare label="Day" options={dayOptions} value={shown} onChange={setDay} />
      )}
      {outages.length > 1 && (
        <SelectField<number>
          bare
          label="State of the grid"
          options={outages.map(outageOption)}
          value={outages.findIndex((own) => isSameLoss(own, outage))}
          onChange={(index) => setOutage(outages[index])}
        />
      )}
    </>
  );
  const used = SOURCES.filter(({ key }) => stretches.some((stretch) => Math.abs(stretch[key]) > LEAST_MW));
  return (
    <>
      <Figure
        title={TITLE}
        plot={plot}
        table={() => tableOfDay(stretches)}
        legend={[...used, { label: "Demand", colour: "var(--ink)" }]}
        controls={controls}
      >
        Whatever stands above the line of demand is lost in the lines, or stored.
        {!isIntact(outage) && " Each period shows the outage striking at its start."}
        {!study.economics.operating_cost &&
          " This is one dispatch that works; the study puts no price on it."}
      </Figure>
      <StateOfCharge stretches={stretches} />
    </>
  );
}
