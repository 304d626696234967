/** The risk of a plan over a pool: each worker runs its share of the triggers. */

import type { RiskResult, Study } from "#engine/types";
import type { Pool } from "../pool.ts";
import type { JobOptions } from "./job.ts";

/** Buses times cascades that are worth a worker of their own, under DC physics. */
const WORK_PER_PART = 100_000;
/** An AC cascade costs about this many DC ones. */
const AC_WORK = 100;

export interface RiskProgress {
  done: number;
  cascades: number;
}

/** Runs every trigger of the study's set on its plan. A part of them says nothing, so stopping throws. */
export async function runRisk(
  pool: Pool,
  study: Study,
  { signal, onProgress }: JobOptions<RiskProgress> = {},
): Promise<RiskResult> {
  const stoppable = signal ? { signal } : {};
  const workEach = study.network.buses.length * (study.physics === "ac" ? AC_WORK : 1);
  const most = Math.floor(WORK_PER_PART / Math.max(workEach, 1));
  // Where the work is small, sending the study three times would take longer than the cascades.
  const atOnce = await pool.call("risk_at_once", { study, most }, { ...stoppable, urgent: true });
  if (atOnce) return atOnce;

  const cascades = await pool.call("risk_size", { study }, { ...stoppable, urgent: true });
  const work = cascades * workEach;
  const count = Math.max(Math.min(Math.floor(work / WORK_PER_PART), pool.size, cascades), 1);
  await pool.warm(count);

  const done = new Array<number>(count).fill(0);
  const runPart = (part: number) =>
    pool.call(
      "risk_part",
      { study, part, parts: count },
      {
        ...stoppable,
        onProgress: (own) => {
          done[part] = own;
          onProgress?.({ done: done.reduce((sum, more) => sum + more), cascades });
        },
      },
    );
  const parts = await Promise.all(done.map((_, part) => runPart(part)));
  return pool.call("risk", { study, parts }, { ...stoppable, urgent: true });
}
