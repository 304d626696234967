/** Plans a study over a pool: trials side by side, any proof, then the full check. */

import type { Incumbent, PlanResult, Study, TrialResult } from "#engine/types";
import { Stopped, WorkerError } from "../errors.ts";
import type { CallOptions, Pool } from "../pool.ts";
import { inLanes, type JobOptions } from "./job.ts";

/** A trial watches the clock itself. One that is stuck in a long solve is ended this much later. */
const GRACE_MS = 1500;

export interface PlanProgress {
  phase: "search" | "proof" | "check";
  /** Each trial so far, in order. */
  trials: TrialResult[];
  best: Incumbent | null;
  lowerBound: number | null;
  evaluations: number;
  elapsedMs: number;
}

/** Finds a plan. Stopping it gives the best plan so far, checked in full. */
export async function runPlan(
  pool: Pool,
  study: Study,
  options: JobOptions<PlanProgress> & { prove?: boolean } = {},
): Promise<PlanResult> {
  const outline = await pool.call("outline", { study }, { urgent: true });
  const count = outline.trials ?? Number.POSITIVE_INFINITY;
  await pool.warm(count);
  const run = new Run(outline.time_limit_s * 1000, options);

  await inLanes(
    pool,
    (trial) => trial < count && (trial === 0 || run.goesOn()),
    (trial) =>
      run.follow(trial, (call) => pool.call("trial", { study, trial, time_limit_ms: run.leftMs() }, call)),
  );
  if (outline.proves && options.prove !== false && run.goesOn()) {
    run.enter("proof");
    const request = {
      study,
      trial: run.nextTrial(),
      start: run.best()?.plan ?? null,
      time_limit_ms: run.leftMs(),
    };
    await run.follow(request.trial, (call) => pool.call("prove", request, call));
  }
  run.enter("check");
  const result = await pool.call("conclude", { study, trials: run.trials() }, { urgent: true });
  const unfinished = run.nextTrial() < count && result.ending === "finished";
  const ending = options.signal?.aborted
    ? "stopped"
    : unfinished || run.overran
      ? "time-limit"
      : result.ending;
  return { ...result, ending, notes: [...result.notes, ...run.failures], elapsed_ms: run.elapsedMs() };
}

/** The trials of one run, as far as they have got. */
class Run {
  readonly failures = new Set<string>();
  overran = false;
  private phase: PlanProgress["phase"] = "search";
  private readonly startedMs = performance.now();
  private readonly latest: (TrialResult | undefined)[] = [];
  private readonly running = new Map<number, AbortController>();
  /** The first trial to meet the target. Later ones are dropped, so that their number cannot matter. */
  private lastKept = Number.POSITIVE_INFINITY;

  constructor(
    private readonly limitMs: number,
    private readonly options: JobOptions<PlanProgress>,
  ) {}

  elapsedMs(): number {
    return performance.now() - this.startedMs;
  }

  leftMs(): number {
    return Math.max(this.limitMs - this.elapsedMs(), 0);
  }

  goesOn(): boolean {
    const settled = Number.isFinite(this.lastKept) || this.failures.size > 0;
    return !settled && !this.options.signal?.aborted && this.leftMs() > 0;
  }

  nextTrial(): number {
    return this.latest.length;
  }

  trials(): TrialResult[] {
    return this.latest.filter((trial): trial is TrialResult => !!trial && trial.trial <= this.lastKept);
  }

  best(): Incumbent | null {
    const cheaper = (a: Incumbent | null, { best: b }: TrialResult): Incumbent | null =>
      b && (!a || b.cost.total < a.cost.total) ? b : a;
    return this.trials().reduce(cheaper, null);
  }

  enter(phase: PlanProgress["phase"]): void {
    this.phase = phase;
    this.report();
  }

  /** Runs one trial, keeping its last report if it is cut off. */
  async follow(
    trial: number,
    start: (call: CallOptions<TrialResult>) => Promise<TrialResult>,
  ): Promise<void> {
    const own = new AbortController();
    const stop = (): void => own.abort();
    const overrun = (): void => {
      this.overran = true;
      stop();
    };
    // Timers overflow beyond 2^31 ms, and would then fire at once.
    const timer = setTimeout(overrun, Math.min(this.leftMs() + GRACE_MS, 2 ** 31 - 1));
    this.options.signal?.addEventListener("abort", stop);
    if (this.options.signal?.aborted) stop();
    this.running.set(trial, own);
    this.latest[trial] = undefined;
    try {
      this.record(await start({ signal: own.signal, onProgress: (result) => this.record(result) }));
    } catch (error) {
      if (error instanceof WorkerError) this.failures.add(`${error.message} Its best plan so far was kept.`);
      else if (!(error instanceof Stopped)) throw error;
    } finally {
      clearTimeout(timer);
      this.options.signal?.removeEventListener("abort", stop);
      this.running.delete(trial);
    }
  }

  private record(result: TrialResult): void {
    this.latest[result.trial] = result;
    if (result.ending === "target" && result.trial < this.lastKept) {
      this.lastKept = result.trial;
      for (const [trial, controller] of this.running) if (trial > result.trial) controller.abort();
    }
    this.report();
  }

  private report(): void {
    if (!this.options.onProgress) return;
    const trials = this.trials();
    const bounds = trials.flatMap((trial) => trial.lower_bound ?? []);
    this.options.onProgress({
      phase: this.phase,
      trials,
      best: this.best(),
      lowerBound: bounds.length > 0 ? Math.max(...bounds) : null,
      evaluations: trials.reduce((sum, trial) => sum + trial.evaluations, 0),
      elapsedMs: this.elapsedMs(),
    });
  }
}
