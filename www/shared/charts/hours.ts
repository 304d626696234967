/** One day of a check, period by period, as the charts draw it. */

import type { CheckResult, StateReport, Study } from "#engine/types";
import { isIntact, isSameLoss, type Loss, NO_LOSS } from "../../../host/security.ts";
import { sum } from "../format.ts";

/** One period of a day. Powers are in MW. */
export interface Stretch {
  name: string;
  /** Hours since the day began. */
  start: number;
  end: number;
  demand: number;
  thermal: number;
  wind: number;
  discharge: number;
  /** Never positive. */
  charge: number;
  unserved: number;
  losses: number;
  /** By storage site: its bus, and the MWh that it holds as the period starts. */
  stored: { bus: number; mwh: number }[];
}

export interface DayChoice {
  stage: number;
  day: number;
  label: string;
}

/** Under uncertain demand the study's days repeat for each scenario. */
function periodsOf({ operation: { days } }: Study, day: number) {
  return days[day % days.length]?.periods ?? [];
}

/** Every day with more than one period whose flows the check has kept. */
export function daysOf(study: Study, { states }: CheckResult): DayChoice[] {
  const isLast = ({ day, period }: StateReport): boolean =>
    period > 0 && period === periodsOf(study, day).length - 1;
  return states
    .filter((state) => isIntact(state) && state.snapshot && isLast(state))
    .map(({ stage, day }) => {
      const { days, stages, uncertainty } = study.operation;
      const parts = [
        stages.length > 1 && `stage ${stage + 1}`,
        uncertainty && `scenario ${Math.floor(day / days.length) + 1}`,
        days[day % days.length]?.name || `day ${(day % days.length) + 1}`,
      ];
      return { stage, day, label: parts.filter(Boolean).join(", ") };
    });
}

export function statesOf({ states }: CheckResult, { stage, day }: DayChoice): StateReport[] {
  return states.filter((state) => state.stage === stage && state.day === day && state.snapshot);
}

/** The day with the grid intact, or with one outage striking in each period in turn. */
export function stretchesOf(study: Study, states: StateReport[], outage: Loss): Stretch[] {
  return states.flatMap(({ snapshot, stored_mwh, day, period, ...state }) => {
    if (!snapshot || !isSameLoss(state, outage)) return [];
    const hours = periodsOf(study, day).map((own) => own.hours);
    const of = (kind: string) => (_: number, generator: number) =>
      snapshot.generator_kind[generator] === kind;
    const storage = snapshot.generator_mw.filter(of("storage"));
    return {
      name: periodsOf(study, day)[period]?.name || `period ${period + 1}`,
      start: sum(hours.slice(0, period)),
      end: sum(hours.slice(0, period + 1)),
      demand: sum(snapshot.demand_mw),
      thermal: sum(snapshot.generator_mw.filter(of("thermal"))),
      wind: sum(snapshot.generator_mw.filter(of("wind"))),
      discharge: sum(storage.filter((mw) => mw > 0)),
      charge: sum(storage.filter((mw) => mw < 0)),
      unserved: sum(snapshot.shed_mw),
      losses: sum(snapshot.loss_mw),
      stored: snapshot.generator_bus
        .filter(of("storage"))
        .map((bus, site) => ({ bus, mwh: stored_mwh[site] ?? 0 })),
    };
  });
}

/** The intact grid, and each outage that these states have. */
export function outagesOf(states: StateReport[]): Loss[] {
  const keyed = states.map(
    ({ outage, contingency }) => [`${outage} ${contingency}`, { outage, contingency }] as const,
  );
  return [...new Map(keyed).values()];
}

/** The outage in which storage gives most, if it stands idle while the grid is intact. */
export function outageForStorage(study: Study, states: StateReport[]): Loss {
  const given = (outage: Loss): number =>
    sum(stretchesOf(study, states, outage).map(({ discharge }) => discharge));
  if (given(NO_LOSS) > 0) return NO_LOSS;
  return outagesOf(states).reduce((most, outage) => (given(outage) > given(most) ? outage : most), NO_LOSS);
}
