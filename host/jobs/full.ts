/** The full study, with its progress in words. */

import type { FullResult, FullStep, Security, Study } from "#engine/types";
import { type JobOptions, type Resumable, runWorkflow } from "../driver.ts";
import { figure } from "../format.ts";
import type { Pool } from "../pool.ts";
import { withoutContingencies } from "../security.ts";
import { describeCompareProgress } from "./compare.ts";

export interface FullProgress {
  detail: string;
  soFar: FullResult;
}

export function withSecurity(study: Study, security: Security): Study {
  const { criteria } = study;
  return {
    ...study,
    criteria: security === "none" ? withoutContingencies(criteria) : { ...criteria, security },
  };
}

function describe(now: Exclude<FullStep, { step: "reached" }>): string {
  if (now.step === "compare") return describeCompareProgress(now.progress);
  if (now.step === "cascades") return `Running cascades on the ${now.level} plan`;
  return `Planning for ${now.level}${now.best === null ? "" : `: best ${figure(now.best)}`}`;
}

export function runFull(
  pool: Pool,
  study: Study,
  options: JobOptions<FullProgress> & Resumable = {},
): Promise<FullResult> {
  let soFar: FullResult = { forecast: null, levels: [], comparison: null };
  const onProgress = (now: FullStep): void => {
    if (now.step === "reached") soFar = now.result;
    else options.onProgress?.({ detail: describe(now), soFar });
  };
  return runWorkflow(pool, "full", { study }, { ...options, onProgress });
}
