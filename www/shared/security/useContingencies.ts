/** The contingency report of a study's plan. A large one is a run, and waits until it is asked for. */

import type { Study } from "#engine/types";
import { type ContingenciesResult, runContingencies } from "../../../host/jobs/contingencies.ts";
import { hasContingencies } from "../../../host/security.ts";
import { isQuickToCheck } from "../plan/evidence.ts";
import { answerTo, runningFor } from "../runs/shown.ts";
import { jobOf, keepAnswer, startRun } from "../runs/start.ts";
import { fetchOutcome, outcomeOf } from "../runs/store.ts";
import { pool } from "../state/engine.ts";
import type { Job } from "../state/job.ts";
import { type Answer, useAnswer } from "../state/useEngine.ts";

/** The report is of one period alone. */
export function isQuickAtPeak(study: Study): boolean {
  return isQuickToCheck({ ...study, operation: { ...study.operation, days: [], stages: [] } });
}

export interface Contingencies extends Answer<ContingenciesResult> {
  /** Null if it needs no asking. */
  start: (() => unknown) | null;
  job: Job | null;
  /** Adds it to the history. Null if it is there, or has no answer. */
  keep: (() => void) | null;
}

/** Never that of the study before, even while it is pending. `about` names the plan in the history. */
export function useContingencies(study: Study, about: string): Contingencies {
  const kept = outcomeOf(answerTo("contingencies", study));
  const [isNeeded, isQuick] = [kept === null && hasContingencies(study.criteria), isQuickAtPeak(study)];
  const quick = useAnswer(
    isNeeded && isQuick ? (signal) => runContingencies(pool, study, { signal, urgent: true }) : null,
    [study],
  );
  const fresh = quick.pending ? undefined : quick.value;
  return {
    value: kept?.result ?? fresh,
    error: quick.error,
    pending: kept === undefined || quick.pending,
    start: isNeeded && !isQuick ? () => startRun("contingencies", study, { about }) : null,
    job: jobOf(runningFor("contingencies", study)),
    keep: fresh ? () => keepAnswer("contingencies", study, fresh, about) : null,
  };
}

/** From the history if it is there, and otherwise made afresh. Text says why there is none. */
export async function needContingencies(study: Study, about: string): Promise<ContingenciesResult | string> {
  const kept = answerTo("contingencies", study);
  if (!kept && isQuickAtPeak(study))
    return runContingencies(pool, study, { urgent: true }).catch((error: Error) => error.message);
  const run = kept ?? (await startRun("contingencies", study, { about }));
  return (await fetchOutcome(run))?.result ?? run.summary;
}
