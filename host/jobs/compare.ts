/** Compares methods over a pool: every entrant's seeded trials, then any proof of the optimum. */

import type { Comparison, Lineup, Study, TrialRecord } from "#engine/types";
import { Stopped, WorkerError } from "../errors.ts";
import { duration } from "../format.ts";
import type { Pool } from "../pool.ts";
import { inLanes, type JobOptions } from "./job.ts";
import { runPlan } from "./plan.ts";

export interface CompareProgress {
  phase: "trials" | "proof";
  done: number;
  total: number;
  /** A rough time to the last trial's end. Null until one has ended. */
  leftMs: number | null;
}

export type CompareResult = Comparison & { elapsed_ms: number };

export function describeCompareProgress({ phase, done, total, leftMs }: CompareProgress): string {
  if (phase === "proof") return "Proving the optimum";
  return `Comparing methods: ${done} of ${total} trials${leftMs ? `, about ${duration(leftMs)} left` : ""}`;
}

/** Trial by trial, not entrant by entrant, so that a stopped comparison is still a fair one. */
function schedule({ entrants }: Lineup): { entrant: number; trial: number }[] {
  return entrants
    .flatMap(({ trials }, entrant) => Array.from({ length: trials }, (_, trial) => ({ entrant, trial })))
    .sort((a, b) => a.trial - b.trial);
}

/** The optimum, if the study is linear and it can be proven in the time allowed. */
async function provenOptimum(pool: Pool, study: Study, signal?: AbortSignal): Promise<number | null> {
  const search: Study["search"] = {
    ...study.search,
    method: "auto",
    trials: null,
    evaluations: null,
    target: null,
    time_limit_s: study.compare.proof_time_s,
  };
  const { status, cost } = await runPlan(pool, { ...study, search }, { signal });
  return status === "optimal" && cost ? cost.total : null;
}

/** Runs the study's comparison. Stopping it sums up the trials that have ended. */
export async function runCompare(
  pool: Pool,
  study: Study,
  { signal, onProgress }: JobOptions<CompareProgress> = {},
): Promise<CompareResult> {
  const lineup = await pool.call("compare_lineup", { study }, { urgent: true });
  const pieces = schedule(lineup);
  await pool.warm(pieces.length);
  const started = performance.now();
  const records: TrialRecord[][] = lineup.entrants.map(() => []);
  const notes = new Set<string>();
  let done = 0;
  const report = (phase: CompareProgress["phase"]): void => {
    const leftMs = done === 0 ? null : ((performance.now() - started) / done) * (pieces.length - done);
    onProgress?.({ phase, done, total: pieces.length, leftMs });
  };

  const runPiece = async (index: number): Promise<void> => {
    const { entrant = 0, trial = 0 } = pieces[index] ?? {};
    const own = { ...study, search: lineup.entrants[entrant]?.search ?? study.search };
    try {
      const request = { study: own, trial, time_limit_ms: lineup.time_limit_s * 1000 };
      const result = await pool.call("trial", request, { signal });
      records[entrant]?.push(await pool.call("compare_record", { study: own, trial: result }, { signal }));
    } catch (error) {
      if (error instanceof WorkerError) notes.add(`${error.message} Its trial is left out.`);
      else if (error instanceof Stopped) return;
      else throw error;
    }
    done++;
    report("trials");
  };
  report("trials");
  await inLanes(pool, (index) => index < pieces.length && !signal?.aborted, runPiece);
  if (done < pieces.length) notes.add(`It was stopped after ${done} of ${pieces.length} trials.`);

  const proves =
    study.physics !== "ac" && study.search.prove && study.compare.proof_time_s > 0 && !signal?.aborted;
  if (proves) report("proof");
  const optimum = proves ? await provenOptimum(pool, study, signal) : null;
  for (const own of records) own.sort((a, b) => a.trial - b.trial);
  const comparison = await pool.call("compare", { study, records, optimum }, { urgent: true });
  return { ...comparison, notes: [...comparison.notes, ...notes], elapsed_ms: performance.now() - started };
}
