/** Traces a frontier over a pool: the cheapest plan, rounds of cells side by side, then the full checks. */

import type {
  CellResult,
  CellTask,
  Ending,
  FrontierPoint,
  FrontierResult,
  Plan,
  PointCheck,
  Study,
} from "#engine/types";
import { Stopped, WorkerError } from "../errors.ts";
import type { Pool } from "../pool.ts";
import { inLanes, type JobOptions } from "./job.ts";
import { runPlan } from "./plan.ts";

/** The share of the time limit that the search for the cheapest plan may take. */
const CHEAPEST_SHARE = 0.4;
const WORTH_SAYING_S = 5;

export interface FrontierProgress {
  phase: "cheapest" | "cells" | "check";
  /** The frontier as of the last round, and what the cells have found since. None is checked yet. */
  points: FrontierPoint[];
  cellsDone: number;
  cells: number;
  checksDone: number;
  checks: number;
  evaluations: number;
  elapsedMs: number;
  /** For the cells still to come. Null until the grid has set a pace. */
  leftS: number | null;
  /** The guess that was made at the start. Empty if there is none. */
  outlook: string;
}

function roughly(seconds: number): string {
  return seconds < 95 ? `${Math.ceil(seconds / 10) * 10} s` : `${Math.round(seconds / 60)} min`;
}

/** Says how long a frontier will take, after timing one step of its search. Empty for a short wait. */
export async function frontierOutlook(pool: Pool, study: Study, signal?: AbortSignal): Promise<string> {
  const effort = await pool.call("frontier_effort", { study }, { signal });
  if (!effort) return "";
  const seconds = Math.min(effort.search_s / pool.size, effort.time_limit_s) + effort.check_s / pool.size;
  if (seconds < WORTH_SAYING_S) return "";
  return `The frontier will take roughly ${roughly(seconds)}. Stopping keeps the plans found so far.`;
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
  trace.outlook = await frontierOutlook(pool, study);
  trace.report("cheapest");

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

  // A stop may come before any cell has scored the cheapest plan.
  const plans = work.points.length > 0 ? work.points.map(({ plan }) => plan) : [cheapest.plan ?? []].flat();
  const result = await pool.call("frontier", { study, verdicts: await trace.check(plans) }, { urgent: true });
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
  outlook = "";
  private checksDone = 0;
  private checks = 0;
  private readonly startedMs = performance.now();
  /** When the first pass began. The rows of the payoff table take longer than its cells. */
  private gridStart: { ms: number; cellsDone: number } | null = null;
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
    this.gridStart ??= { ms: this.elapsedMs(), cellsDone: this.cellsDone };
  }

  private leftS(): number | null {
    const { gridStart, cells, cellsDone } = this;
    if (!gridStart || cellsDone === gridStart.cellsDone) return null;
    const paceMs = (this.elapsedMs() - gridStart.ms) / (cellsDone - gridStart.cellsDone);
    return Math.max(Math.min(paceMs * (cells - cellsDone), this.limitMs - this.elapsedMs()), 1) / 1000;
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

  /** Checks the plans side by side. A stop does not end this: no plan is reported unchecked. */
  async check(plans: Plan[]): Promise<PointCheck[]> {
    const verdicts: PointCheck[] = [];
    this.checks = plans.length;
    this.report("check");
    await inLanes(
      this.pool,
      (index) => index < plans.length,
      async (index) => {
        const plan = plans[index];
        if (plan) verdicts[index] = await this.pool.call("frontier_check", { study: this.study, plan });
        this.checksDone++;
        this.report("check");
      },
    );
    return verdicts;
  }

  report(phase: FrontierProgress["phase"]): void {
    const { cells, cellsDone, checks, checksDone, evaluations, outlook } = this;
    const counts = { cells, cellsDone, checks, checksDone, evaluations, elapsedMs: this.elapsedMs() };
    this.options.onProgress?.({ phase, points: this.points(), outlook, leftS: this.leftS(), ...counts });
  }
}

/** A frontier's progress in a line, for both hosts. */
export function describeFrontierProgress(progress: FrontierProgress): string {
  const { phase, cellsDone, cells, checksDone, checks, outlook } = progress;
  if (phase === "cheapest") return `Searching for the cheapest plan. ${outlook}`.trim();
  if (phase === "check") return `Checking every plan in full: ${checksDone} of ${checks}`;
  const left = progress.leftS === null ? "" : `, about ${roughly(progress.leftS)} to go`;
  return `Tracing the frontier: ${cellsDone} of ${cells} cells${left}`;
}
