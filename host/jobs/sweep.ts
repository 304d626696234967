/** Plans a study under each discount rate and lifetime of its sweep. */

import type { Cost, Ending, Plan, Study } from "#engine/types";
import { planText } from "../format.ts";
import type { Pool } from "../pool.ts";
import type { JobOptions } from "./job.ts";
import { runPlan } from "./plan.ts";

/** Costs closer than this share are equal. */
const ROUNDING = 1e-9;

export interface SweepPoint {
  rate: number;
  circuit_years: number;
  storage_years: number;
  /** For one year. Null, like the plan, unless a feasible plan was found. */
  cost: Cost | null;
  plan: Plan | null;
}

export interface SweepResult {
  summary: string;
  points: SweepPoint[];
  ending: Ending;
  evaluations: number;
  elapsed_ms: number;
}

export interface SweepProgress {
  done: number;
  total: number;
}

/** Searches each point within the study's time limit. Stopping it keeps the points so far. */
export async function runSweep(
  pool: Pool,
  study: Study,
  { signal, onProgress }: JobOptions<SweepProgress> = {},
): Promise<SweepResult> {
  const startedMs = performance.now();
  const studies = await pool.call("sweep_points", { study }, { urgent: true });
  const found: [Study, SweepPoint][] = [];
  let [ending, evaluations, excuse]: [Ending, number, string] = ["finished", 0, "The sweep was stopped."];
  for (const own of studies) {
    if (signal?.aborted) break;
    onProgress?.({ done: found.length, total: studies.length });
    const result = await runPlan(pool, { ...own, search: { ...own.search, prove: false } }, { signal });
    const { rate = 0, circuit_years = 0, storage_years = 0 } = own.economics.annualise ?? {};
    found.push([own, { rate, circuit_years, storage_years, cost: result.cost, plan: result.plan }]);
    if (result.ending === "time-limit") ending = result.ending;
    evaluations += result.evaluations;
    excuse = result.summary;
  }
  const plans = distinctPlans(
    found.map(([, point]) => point),
    study,
  );
  const points = await Promise.all(
    found.map(([own, point]) => (signal?.aborted ? point : withCheapest(pool, own, point, plans))),
  );
  return {
    summary: summaryOf(points, study) ?? excuse,
    points,
    ending: signal?.aborted ? "stopped" : ending,
    evaluations,
    elapsed_ms: performance.now() - startedMs,
  };
}

function distinctPlans(points: SweepPoint[], { network }: Study): Plan[] {
  const byText = new Map(
    points.flatMap(({ plan }) => (plan ? [[planText(plan, network), plan] as const] : [])),
  );
  return [...byText.values()];
}

/** Prices every point's plan at this one, so that no difference between points is a search's luck. */
async function withCheapest(pool: Pool, study: Study, point: SweepPoint, plans: Plan[]): Promise<SweepPoint> {
  let best = point;
  for (const other of plans.filter(
    (plan) => !point.plan || planText(plan, study.network) !== planText(point.plan, study.network),
  )) {
    const { status, cost, plan } = await pool.call("check", { study: { ...study, plan: other } });
    const isCheaper = !best.cost || cost.total < best.cost.total - ROUNDING * Math.abs(best.cost.total);
    if (status === "feasible" && isCheaper) best = { ...best, cost, plan };
  }
  return best;
}

function summaryOf(points: SweepPoint[], study: Study): string | undefined {
  const [plans, planned] = [distinctPlans(points, study).length, points.filter(({ plan }) => plan).length];
  if (plans === 0) return undefined;
  if (planned === 1) return "One rate and lifetime has a plan.";
  return plans === 1
    ? `One plan is the cheapest found at all ${planned} rates and lifetimes.`
    : `The cheapest plan found changes with rate and lifetime: ${plans} plans at ${planned} points.`;
}
