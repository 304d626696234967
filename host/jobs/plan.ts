import type { Completion, PlanProgress, PlanResult, Study } from "#engine/types";
import { type JobOptions, type Resumable, runWorkflow } from "../driver.ts";
import type { Pool } from "../pool.ts";

/** Finds a plan. Stopping it gives the best plan so far: checked in full, or else as `unchecked`. */
export function runPlan(
  pool: Pool,
  study: Study,
  options?: JobOptions<PlanProgress> & Resumable,
): Promise<PlanResult> {
  return runWorkflow(pool, "plan", { study, fresh_paths: false }, options);
}

/** How far the full check has got, such as ", 40% done". Empty for one that comes in one piece. */
export function checkedShare(pieces: Completion | null): string {
  return pieces && pieces.total > 1 ? `, ${Math.floor((100 * pieces.done) / pieces.total)}% done` : "";
}
