/** Carries out runs, and stores each as it goes. Any number may be under way, for any studies. */

import { batch, type ReadonlySignal, signal } from "@preact/signals";
import type { PlanProgress, Study } from "#engine/types";
import { ENGINE_BUILD } from "../../../host/browser/pool.ts";
import type { Checkpoint } from "../../../host/driver.ts";
import { messageOf, Stopped } from "../../../host/errors.ts";
import { route, setParams } from "../router.ts";
import { pool, sparePool } from "../state/engine.ts";
import { newId } from "../state/ids.ts";
import type { Job, JobStatus } from "../state/job.ts";
import { notify } from "../state/notices.ts";
import { NO_PLAN, studyId } from "../state/study.ts";
import { keepOpenStudy } from "../storage/autosave.ts";
import { whileHolding } from "../storage/locks.ts";
import { announce } from "../storage/news.ts";
import { readCheckpoint, writeCheckpoint } from "../storage/runs.ts";
import { allSaved, save } from "../storage/writer.ts";
import { findingsOf } from "./findings.ts";
import {
  KINDS,
  type Kind,
  newRun,
  ON_A_PLAN,
  type Outcome,
  type Results,
  type Run,
  titleOf,
} from "./record.ts";
import { keep, ownRuns, runKey, runNamed, runsOf, show } from "./store.ts";
import { type Progresses, WORKFLOWS } from "./workflows.ts";

/** However many workers report, the page is redrawn and the run is stored no more often than this. */
const REDRAW_MS = 160;
const STORE_MS = 1000;
/** A result is shown once it is stored, unless storing takes longer than this. */
const STORE_WAIT_MS = 2000;
/** The time that an interrupted run has to check what it had found. */
const SUM_UP_MS = 30_000;

interface Live extends JobStatus {
  progress: unknown;
  stop(): void;
}

const underWay = signal<ReadonlyMap<string, Live>>(new Map());

/** The runs under way in this tab, by id. */
export const live: ReadonlySignal<ReadonlyMap<string, Live>> = underWay;

function setLive(id: string, state: Live | null): void {
  const next = new Map(underWay.peek());
  if (state) next.set(id, state);
  else next.delete(id);
  underWay.value = next;
}

/** Undefined before the first report, and for a run in another tab. */
export function progressOf<Own extends Kind>(run: Run<Own> | undefined): Progresses[Own] | undefined {
  return run && (live.value.get(run.id)?.progress as Progresses[Own] | undefined);
}

/** A run under way, here or in another tab, as the progress bar and the Stop button see it. */
export function jobOf(run: Run | undefined): Job | null {
  if (run?.status !== "running") return null;
  const own = live.value.get(run.id);
  const { doing, view } = KINDS[run.kind];
  return {
    title: doing,
    view,
    startedMs: run.startedAt - performance.timeOrigin,
    detail: ownRuns.has(run.id) ? own?.detail : `${run.summary || doing} (in another tab)`,
    fraction: own ? own.fraction : run.fraction,
    stop: own?.stop ?? (() => announce({ study: run.study, stop: run.id })),
  };
}

/** Stores a run's progress and what is new in its journal. Returns what does that. */
function journalKeeper(): (run: Run, checkpoint: Checkpoint) => void {
  let stored = 0;
  return (run, checkpoint) =>
    void save(runKey(run), async () => {
      await writeCheckpoint(run, checkpoint, stored);
      stored = checkpoint.journal.length;
      announce({ study: run.study });
    });
}

interface Course {
  resume?: Checkpoint | undefined;
  /** Only sums up what an interrupted run had found. */
  sumsUp?: boolean;
}

/** Runs the workflow, and returns what its end changes in the record. */
async function work<Own extends Kind>(
  run: Run<Own>,
  { resume, sumsUp }: Course,
): Promise<{ ending: Partial<Run<Own>>; outcome?: Outcome<Own> }> {
  const workflow = WORKFLOWS[run.kind];
  const spare = sumsUp || underWay.peek().size > 0 ? sparePool() : null;
  const [controller, storeJournal] = [new AbortController(), journalKeeper()];
  const stop = (): void => (sumsUp ? spare?.close() : controller.abort());
  let [progress, shown]: (Progresses[Own] | undefined)[] = [];
  let checkpoint = resume;
  if (sumsUp) controller.abort();
  setLive(run.id, { progress, stop, detail: sumsUp ? "Gathering what it had found" : undefined });

  const soFar = (): Partial<Run<Own>> => {
    if (!progress) return {};
    const { detail: summary = "", fraction } = workflow.describe(progress, run.inputs);
    return { summary, fraction, plans: workflow.plansSoFar?.(progress, run.inputs) ?? [] };
  };
  const redraw = (): void => {
    if (progress && progress !== shown)
      setLive(run.id, { progress, stop, ...workflow.describe(progress, run.inputs) });
    shown = progress;
  };
  const store = (): void => {
    const savedAt = Date.now();
    const now = { ...run, ...soFar(), savedAt, elapsedMs: savedAt - run.startedAt, resumable: true };
    if (checkpoint) storeJournal(now, checkpoint);
  };
  const timers = sumsUp ? [] : [setInterval(redraw, REDRAW_MS), setInterval(store, STORE_MS)];
  const cutShort = sumsUp ? "interrupted" : "stopped";
  try {
    const result: Results[Own] = await workflow.run(spare ?? pool, run.inputs, {
      signal: controller.signal,
      stopWaitMs: sumsUp ? SUM_UP_MS : workflow.stopWaitMs,
      resume,
      onNotice: sumsUp ? undefined : notify,
      onProgress: (now) => (progress = now),
      onCheckpoint: (now) => (checkpoint = now),
    });
    const isCut =
      "ending" in result
        ? result.ending === "stopped"
        : controller.signal.aborted && !workflow.isAllOrNothing;
    const trials = run.kind === "plan" ? (progress as PlanProgress | undefined)?.trials : undefined;
    const status = isCut ? cutShort : "finished";
    return { ending: { status, ...findingsOf(run.kind, result, run.inputs) }, outcome: { result, trials } };
  } catch (error) {
    if (error instanceof Stopped || sumsUp)
      return {
        ending: { ...soFar(), status: cutShort, summary: "It was cut short before it had an answer." },
      };
    notify(`${titleOf(run)} failed. ${messageOf(error)}`, { tone: "bad" });
    return { ending: { ...soFar(), status: "failed", summary: messageOf(error) } };
  } finally {
    for (const timer of timers) clearInterval(timer);
    spare?.close();
  }
}

/** The caller holds the run's lock. */
export async function carryOut<Own extends Kind>(run: Run<Own>, course: Course = {}): Promise<Run<Own>> {
  ownRuns.add(run.id);
  const { ending, outcome } = await work(run, course);
  const savedAt = Date.now();
  const ended = (): Run<Own> => {
    const { name, pinned } = runNamed(run.id) ?? run;
    const elapsedMs = course.sumsUp ? run.elapsedMs : savedAt - run.startedAt;
    const resumable = ending.status === "interrupted";
    return { ...run, ...ending, name, pinned, savedAt, elapsedMs, resumable, fraction: undefined };
  };
  await Promise.race([keep(ended(), outcome), new Promise((resolve) => setTimeout(resolve, STORE_WAIT_MS))]);
  batch(() => {
    ownRuns.delete(run.id);
    show(ended(), outcome);
    setLive(run.id, null);
  });
  return ended();
}

function opened<Own extends Kind>(kind: Own, inputs: Study, about: string): Run<Own> {
  const number = 1 + Math.max(0, ...runsOf(kind).map((run) => run.number));
  keepOpenStudy();
  return newRun({ id: newId(), study: studyId.peek(), kind, number, about, inputs, build: ENGINE_BUILD });
}

/** Starts a run under the open study. It resolves when the run has ended, however that was. */
export function startRun<Own extends Kind>(
  kind: Own,
  study: Study,
  { about = "", resume }: { about?: string; resume?: Checkpoint } = {},
): Promise<Run<Own>> {
  const run = opened(kind, ON_A_PLAN.includes(kind) ? study : { ...study, plan: NO_PLAN }, about);
  if (route.peek().params.has("run") && !ON_A_PLAN.includes(kind)) setParams({ run: null });
  ownRuns.add(run.id);
  show(run);
  // Its lock is held from before it is stored until its end is, or another tab would take it for interrupted.
  return new Promise((resolve, reject) => {
    whileHolding(run.id, async () => {
      void keep(run);
      resolve(await carryOut(run, { resume }));
      await allSaved();
    }).catch(reject);
  });
}

/** Stores an answer that is already to hand. */
export function keepAnswer<Own extends Kind>(
  kind: Own,
  study: Study,
  result: Results[Own],
  about: string,
): void {
  const elapsedMs = "elapsed_ms" in result ? result.elapsed_ms : 0;
  const run: Run = {
    ...opened(kind, study, about),
    ...findingsOf(kind, result, study),
    status: "finished",
    elapsedMs,
  };
  show(run, { result });
  void keep(run, { result });
}

export function canCarryOn({ status, resumable, build }: Run): boolean {
  return status === "interrupted" && resumable && build === ENGINE_BUILD;
}

/** Starts a new run from where an interrupted one had got. */
export async function carryOn(run: Run): Promise<void> {
  const resume = await readCheckpoint(run);
  if (run.study === studyId.peek()) await startRun(run.kind, run.inputs, { about: run.about, resume });
}
