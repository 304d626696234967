import type { Plan, Robustness, Study } from "#engine/types";
import { runFreshPaths } from "../jobs/fresh-paths.ts";
import type { Context } from "./command.ts";

/** Tests a plan on the study's fresh paths. Null if there is no plan, or there are none. */
export async function testPlan(
  study: Study,
  plan: Plan | null,
  { pool, signal, progress }: Context<object>,
): Promise<Robustness | null> {
  const count = study.operation.uncertainty?.fresh_paths;
  if (!plan || !count || signal.aborted) return null;
  const onProgress = (done: number): void => progress(`Testing: ${done} of ${count} fresh paths`);
  return runFreshPaths(pool, { ...study, plan }, { signal, onProgress });
}
