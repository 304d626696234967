/** Finding one's way among the states of a check. */

import type { CheckResult, StateReport, Study, Violation } from "#engine/types";
import { isIntact, isSameLoss, withoutContingencies } from "../../../host/security.ts";
import type { BusMark, CorridorMark, Drawing } from "../diagram/types.ts";

/** The study without the criteria that take many solves. */
export function intactOnly(study: Study): Study {
  const slow = { max_blackout_mw: null, max_mean_blackout_mw: null, max_fault_current_pu: null };
  return { ...study, criteria: { ...withoutContingencies(study.criteria), ...slow } };
}

export function isSameTime(a: StateReport, b: StateReport): boolean {
  return a.stage === b.stage && a.day === b.day && a.period === b.period;
}

/** The state nearest to one that was wanted: the same, else intact at that time. Without one, the hardest hour. */
export function nearestState({ states }: CheckResult, wanted: StateReport | null): StateReport | undefined {
  const then = wanted ? states.filter((state) => isSameTime(state, wanted)) : [];
  const lastStage = states.at(-1)?.stage;
  const intact = states.filter((state) => isIntact(state) && state.stage === lastStage);
  return (
    then.find((state) => state === wanted) ??
    then.find((state) => wanted && isSameLoss(state, wanted)) ??
    then[0] ??
    intact.find((state) => !state.feasible) ??
    intact.toSorted((a, b) => b.max_loading - a.max_loading)[0]
  );
}

/** A state's label ends with its time in brackets, if the study has more than one. */
export function timeOf({ label }: StateReport): string {
  return /\((.*)\)$/s.exec(label)?.[1] ?? "";
}

export function marksOf(violations: Violation[]): Pick<Drawing, "busMarks" | "corridorMarks"> {
  const busMarks: Record<number, BusMark> = {};
  const corridorMarks: Record<number, CorridorMark> = {};
  for (const { bus, corridor, kind } of violations) {
    if (bus !== null) busMarks[bus] = { look: "alarm" };
    if (corridor !== null && kind !== "overload") corridorMarks[corridor] = { look: "highlighted" };
  }
  return { busMarks, corridorMarks };
}
