/** The risk of a plan, which follows the study. A large one is a run, and waits until it is asked for. */

import type { Plan, RiskResult, Study } from "#engine/types";
import { runWorkflow } from "../../../host/driver.ts";
import { answerTo, runningFor } from "../runs/shown.ts";
import { jobOf, keepAnswer, startRun } from "../runs/start.ts";
import { outcomeOf } from "../runs/store.ts";
import { pool } from "../state/engine.ts";
import type { Job } from "../state/job.ts";
import { type Answer, useAnswer } from "../state/useEngine.ts";

/** The most buses for which all the triggers take about a second. */
function mostBuses({ physics, cascade }: Study): number {
  const [dc, ac] = cascade.triggers === "all-pairs" ? [120, 10] : [400, 30];
  return physics === "ac" ? ac : dc;
}

export interface Risk extends Answer<RiskResult> {
  study: Study;
  /** Null if it needs no asking. */
  measure: (() => unknown) | null;
  job: Job | null;
  /** Adds it to the history. Null if it is there, or has no answer. */
  keep: (() => void) | null;
}

/** A null plan asks nothing. `about` names the plan in the history. */
export function useRisk(study: Study, plan: Plan | null, about = ""): Risk {
  const { network, physics, equipment, operation, criteria, economics, forecast } = study;
  const cascade = { ...study.cascade, trip: "" };
  const asked = { ...study, plan: plan ?? study.plan, cascade };
  const kept = plan ? outcomeOf(answerTo("risk", asked)) : null;
  const isQuick = network.buses.length <= mostBuses(study);
  const quick = useAnswer(
    isQuick && plan && kept === null
      ? (signal) => runWorkflow(pool, "risk", { study: asked }, { signal })
      : null,
    [network, physics, equipment, operation, criteria, economics, forecast, plan, JSON.stringify(cascade)],
  );
  const fresh = quick.pending ? undefined : quick.value;
  return {
    study: asked,
    value: kept?.result ?? quick.value,
    error: quick.error,
    pending: quick.pending || kept === undefined,
    measure: isQuick || !plan ? null : () => startRun("risk", asked, { about }),
    job: plan && jobOf(runningFor("risk", asked)),
    keep: fresh ? () => keepAnswer("risk", asked, fresh, about) : null,
  };
}
