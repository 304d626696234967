/** Tests a plan on fresh paths of demand, one path to a piece of work. */

import type { PathOutcome, Robustness, Study } from "#engine/types";
import { Stopped } from "../errors.ts";
import type { Pool } from "../pool.ts";
import { inLanes, type JobOptions } from "./job.ts";

/** Tests the study's plan. Progress is the number of paths done; stopping reports on those. */
export async function runFreshPaths(
  pool: Pool,
  study: Study,
  { signal, onProgress }: JobOptions<number> = {},
): Promise<Robustness> {
  const count = study.operation.uncertainty?.fresh_paths ?? 0;
  const outcomes: PathOutcome[] = [];
  await inLanes(
    pool,
    (path) => path < count && !signal?.aborted,
    async (path) => {
      try {
        outcomes.push(await pool.call("fresh_path", { study, path }, { signal }));
        onProgress?.(outcomes.length);
      } catch (error) {
        if (!(error instanceof Stopped)) throw error;
      }
    },
  );
  return pool.call("robustness", { study, outcomes }, { urgent: true });
}
