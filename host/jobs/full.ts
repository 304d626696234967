/** A study from start to finish, as in the Snake paper: forecast, L1 and L2 plans, cascades, methods. */

import type { Forecast, PlanResult, RiskResult, Security, Study } from "#engine/types";
import { Stopped } from "../errors.ts";
import { figure } from "../format.ts";
import type { Pool } from "../pool.ts";
import { type CompareResult, describeCompareProgress, runCompare } from "./compare.ts";
import type { JobOptions } from "./job.ts";
import { runPlan } from "./plan.ts";
import { runRisk } from "./risk.ts";

export const LEVELS = [
  { name: "L1", security: "circuit" },
  { name: "L2", security: "corridor" },
] as const;

/** The plan for one security level, and how it fares in cascades. */
export interface LevelResult {
  name: string;
  security: Security;
  result: PlanResult;
  risk: RiskResult | null;
}

/** What has not been reached is null, or not yet in the list. */
export interface FullResult {
  forecast: Forecast | null;
  levels: LevelResult[];
  /** Without outages, as the paper has it. */
  comparison: CompareResult | null;
}

export interface FullProgress {
  detail: string;
  soFar: FullResult;
}

export function withSecurity(study: Study, security: Security): Study {
  return { ...study, criteria: { ...study.criteria, security } };
}

/** Runs every step in turn. Stopping keeps those that are done, and what the current one has. */
export async function runFull(
  pool: Pool,
  study: Study,
  { signal, onProgress }: JobOptions<FullProgress> = {},
): Promise<FullResult> {
  const settings = study.forecast;
  const forecast = settings && (await pool.call("forecast", { settings }, { urgent: true }));
  let soFar: FullResult = { forecast, levels: [], comparison: null };
  const report = (detail: string): void => onProgress?.({ detail, soFar });

  for (const { name, security } of LEVELS) {
    const secure = withSecurity(study, security);
    const result = await runPlan(pool, secure, {
      signal,
      onProgress: ({ best }) =>
        report(`Planning for ${name}${best ? `: best ${figure(best.cost.total)}` : ""}`),
    });
    report(`Running cascades on the ${name} plan`);
    const risk =
      result.plan &&
      (await runRisk(pool, { ...secure, plan: result.plan }, { signal }).catch((error) => {
        if (error instanceof Stopped) return null;
        throw error;
      }));
    soFar = { ...soFar, levels: [...soFar.levels, { name, security, result, risk }] };
    if (signal?.aborted) return soFar;
  }
  const comparison = await runCompare(pool, withSecurity(study, "none"), {
    signal,
    onProgress: (now) => report(describeCompareProgress(now)),
  });
  return { ...soFar, comparison };
}
