/** What every job over several workers shares. */

import type { Pool } from "../pool.ts";

export interface JobOptions<Progress> {
  /** Aborting stops the job, which then answers with what it has. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/**
 * Runs `work` for 0, 1, 2... on as many lanes as the pool has workers, while `wanted` holds.
 * After a failure no new piece starts.
 */
export async function inLanes(
  pool: Pool,
  wanted: (index: number) => boolean,
  work: (index: number) => Promise<void>,
): Promise<void> {
  let next = 0;
  let failed = false;
  const lane = async (): Promise<void> => {
    try {
      while (!failed && wanted(next)) await work(next++);
    } catch (error) {
      failed = true;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: pool.size }, lane));
}
