/** The risk of a plan, which follows the study. A large one waits until it is asked for. */

import { useState } from "preact/hooks";
import type { Plan, RiskResult, Study } from "#engine/types";
import { runWorkflow } from "../../../host/driver.ts";
import { fixed } from "../format.ts";
import { pool } from "../state/engine.ts";
import { runJob } from "../state/job.ts";
import { type Answer, useAnswer } from "../state/useEngine.ts";

/** The most buses for which all the triggers take about a second. */
function mostBuses({ physics, cascade }: Study): number {
  const [dc, ac] = cascade.triggers === "all-pairs" ? [120, 10] : [400, 30];
  return physics === "ac" ? ac : dc;
}

export interface Risk extends Answer<RiskResult> {
  /** Null if it needs no asking. */
  measure: (() => Promise<void>) | null;
}

/** A null plan asks nothing. */
export function useRisk(study: Study, plan: Plan | null): Risk {
  const { network, physics, equipment, operation, criteria } = study;
  const cascade = { ...study.cascade, trip: "" };
  const asked = { ...study, plan: plan ?? study.plan, cascade };
  const inputs = [network, physics, equipment, operation, criteria, plan, JSON.stringify(cascade)];
  const isQuick = network.buses.length <= mostBuses(study);
  const quick = useAnswer(
    isQuick && plan ? (signal) => runWorkflow(pool, "risk", { study: asked }, { signal }) : null,
    inputs,
  );
  const [slow, setSlow] = useState<{ inputs: unknown[]; value: RiskResult }>();
  if (isQuick) return { ...quick, measure: null };

  const measure = async (): Promise<void> => {
    const value = await runJob("Running every trigger", ({ signal, report }) =>
      runWorkflow(
        pool,
        "risk",
        { study: asked },
        {
          signal,
          onProgress: ({ done, cascades }) =>
            report({ detail: `${fixed(done)} of ${fixed(cascades)} cascades`, fraction: done / cascades }),
        },
      ),
    );
    if (value) setSlow({ inputs, value });
  };
  const isCurrent = slow?.inputs.every((input, index) => input === inputs[index]);
  return { value: isCurrent ? slow?.value : undefined, error: undefined, pending: false, measure };
}
