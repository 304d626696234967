/** Traces a frontier over a pool: the cheapest plan, rounds of cells side by side, then the full checks. */

import type { CellResult, CellTask, Ending, FrontierPoint, FrontierResult, Study } from "#engine/types";
import { Stopped, WorkerError } from "../errors.ts";
import type { Pool } from "../pool.ts";
import { inLanes, type JobOptions } from "./job.ts";
import { runPlan } from "./plan.ts";

/** The share of the time limit that the search for the cheapest plan may take. */
const CHEAPEST_SHARE = 0.4;

export interface FrontierProgress {
  phase: "cheapest" | "cells" | "check";
  /** The frontier as of the last round, and what the cells have found since. None is checked yet. */
  points: FrontierPoint[];
  cellsDone: number;
  cells: number;
  evaluations: number;
  elapsedMs: number;
}

/** Finds the study's frontier. Stopping it gives the points so far, each checked in full. */
export async function runFrontier(
  pool: Pool,
  study: Study,
  options: JobOptions<FrontierProgress> = {},
): Promise<FrontierResult> {
  const nextRound = (round: number, points: FrontierPoint[]) =>
    pool.call("frontier_round", { study, round, points }, { urgent: true });
  let work = await nextRound(0, []);
  await pool.warm(pool.size);
  const trace = new Trace(pool, study, work.total_cells, work.time_limit_s * 1000, options);

  const search = { ...study.search, target: null, time_limit_s: work.time_limit_s * CHEAPEST_SHARE };
  const cheapest = await runPlan(
    pool,
    { ...study, search },
    { ...options, onProgress: () => trace.report("cheapest"), prove: false },
  );
  trace.evaluations = cheapest.evaluations;
  if (cheapest.ending === "time-limit") trace.ending = "time-limit";

  for (let round = 1; work.cells.length > 0 && trace.goesOn(); round++) {
    const { cells, points } = work;
    const first = trace.cellsDone;
    await inLanes(
      pool,
      (index) => index < cells.length && trace.goesOn(),
      async (index) => {
        const cell = cells[index];
        if (cell) await trace.search({ cell, number: first + index, points, start: cheapest.plan });
      },
    );
    work = await nextRound(round, trace.points());
    trace.startRound(work.points);
  }

  trace.report("check");
  // If no cell got as far as scoring the cheapest plan, the conclusion does.
  const start = work.points.length === 0 ? cheapest.plan : null;
  const result = await pool.call("frontier", { study, points: work.points, start }, { urgent: true });
  const isEmpty = result.points.length === 0;
  return {
    ...result,
    status: isEmpty ? cheapest.status : result.status,
    summary: isEmpty ? cheapest.summary : result.summary,
    notes: [...result.notes, ...trace.failures],
    ending: options.signal?.aborted ? "stopped" : work.cells.length > 0 ? "time-limit" : trace.ending,
    evaluations: trace.evaluations,
    elapsed_ms: trace.elapsedMs(),
  };
}

/** The cells of one frontier, as far as they have got. */
class Trace {
  readonly failures = new Set<string>();
  ending: Ending = "finished";
  cellsDone = 0;
  evaluations = 0;
  private readonly startedMs = performance.now();
  private earlier: FrontierPoint[] = [];
  /** By the number of a cell of this round. Merging in that order makes the workers' pace irrelevant. */
  private found: CellResult[] = [];

  constructor(
    private readonly pool: Pool,
    private readonly study: Study,
    private readonly cells: number,
    private readonly limitMs: number,
    private readonly options: JobOptions<FrontierProgress>,
  ) {}

  elapsedMs(): number {
    return performance.now() - this.startedMs;
  }

  goesOn(): boolean {
    if (this.elapsedMs() >= this.limitMs) this.ending = "time-limit";
    return !this.options.signal?.aborted && this.elapsedMs() < this.limitMs;
  }

  points(): FrontierPoint[] {
    return [...this.earlier, ...this.found.flatMap((result) => result.points)];
  }

  startRound(points: FrontierPoint[]): void {
    [this.earlier, this.found] = [points, []];
  }

  /** Searches one cell, keeping its last report if it is cut off. */
  async search(task: Omit<CellTask, "time_limit_ms">): Promise<void> {
    const record = (result: CellResult): void => {
      this.evaluations += result.evaluations - (this.found[task.number]?.evaluations ?? 0);
      this.found[task.number] = result;
      if (result.ending === "time-limit") this.ending = "time-limit";
      this.report("cells");
    };
    const request = { study: this.study, task: { ...task, time_limit_ms: this.limitMs - this.elapsedMs() } };
    try {
      record(await this.pool.call("frontier_cell", request, { ...this.options, onProgress: record }));
    } catch (error) {
      if (error instanceof WorkerError) this.failures.add(`${error.message} Its points so far were kept.`);
      else if (!(error instanceof Stopped)) throw error;
    }
    this.cellsDone++;
  }

  report(phase: FrontierProgress["phase"]): void {
    const { cells, cellsDone, evaluations } = this;
    const elapsedMs = this.elapsedMs();
    this.options.onProgress?.({ phase, points: this.points(), cellsDone, cells, evaluations, elapsedMs });
  }
}

/** A frontier's progress in a line, for both hosts. */
export function describeFrontierProgress({ phase, cellsDone, cells, elapsedMs }: FrontierProgress): string {
  if (phase === "cheapest") return "Searching for the cheapest plan";
  if (phase === "check") return "Checking every plan in full";
  const leftS = Math.ceil(((elapsedMs / cellsDone) * (cells - cellsDone)) / 1000);
  const left = leftS < 120 ? `${leftS} s` : `${Math.round(leftS / 60)} min`;
  return `Tracing the frontier: ${cellsDone} of ${cells} cells${cellsDone > 0 ? `, about ${left} to go` : ""}`;
}
