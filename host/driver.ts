/** Runs any of the engine's workflows: hands its tasks to workers, and passes back replies and progress. */

import type { TaskEvent, TaskOrder, WorkflowEnd, WorkflowNews, WorkflowStep, Workflows } from "#engine/types";
import { InputError, messageOf, Stopped, WorkerError } from "./errors.ts";
import type { Ask, Pool } from "./pool.ts";
import type { Opening } from "./protocol.ts";

/** A workflow is stepped at least this often, so that it reports progress and keeps its deadlines. */
const TICK_MS = 100;
const STOP_WAIT_MS = 700;
/** A workflow that kills its own worker would do so every time. */
const MOST_ATTEMPTS = 3;

export interface JobOptions<Progress> {
  /** Aborting stops the job, which then answers with what it has. */
  signal?: AbortSignal;
  /** How long a stopped job may go on checking what it has found. The default is 700 ms. */
  stopWaitMs?: number;
  onProgress?: (progress: Progress) => void;
  /** Hears what the user should know at once, such as that a time limit cannot hold. */
  onNotice?: (notice: string) => void;
}

/** All that it takes to rebuild a run, with the same request and the same build of the engine. */
export interface Checkpoint {
  workers: number;
  /** It only ever grows. */
  journal: readonly WorkflowNews[];
  /** The clock, and each task's latest progress, since the journal's last step. */
  latest: WorkflowNews;
}

export interface Resumable {
  /** Hears of each step until the run is stopped. */
  onCheckpoint?: (checkpoint: Checkpoint) => void;
  /** Carries on from here. The tasks that were under way start afresh. */
  resume?: Checkpoint;
}

/** Bad input fails with `InputError`, and a stop that leaves no result with `Stopped`. */
export async function runWorkflow<Name extends keyof Workflows>(
  pool: Pool,
  name: Name,
  request: Workflows[Name]["request"],
  options: JobOptions<Workflows[Name]["progress"]> & Resumable & { files?: Uint8Array[] } = {},
): Promise<Workflows[Name]["response"]> {
  const { files = [], onProgress, resume } = options;
  const opening = {
    name,
    request,
    files,
    workers: resume?.workers ?? pool.size,
    listens: onProgress !== undefined,
  };
  const end = await new Driver(pool, opening, options).run();
  if (end.kind === "done") return JSON.parse(end.text);
  if (end.kind === "stopped") throw new Stopped();
  throw end.kind === "refused" ? new InputError(end.text) : new WorkerError(end.text);
}

let runs = 0;

class Driver<Progress> {
  private readonly id = runs++;
  private startedMs: number | null = null;
  private stop: WorkflowNews["stop"] = "no";
  private readonly tasks = new Map<number, AbortController>();
  /** News that is not yet in the journal: each task's latest progress, and the tasks that have ended. */
  private readonly progress = new Map<number, TaskEvent>();
  private readonly ended: TaskEvent[] = [];
  /** The steps that changed the workflow's course. They rebuild it if its own worker dies. */
  private readonly journal: WorkflowNews[] = [];
  /** In a resumed run: the tasks that its journal starts and does not end. */
  private readonly unfinished = new Map<number, TaskOrder>();
  private wake: () => void = () => {};

  constructor(
    private readonly pool: Pool,
    private readonly opening: Opening,
    private readonly options: JobOptions<Progress> & Resumable,
  ) {}

  run(): Promise<WorkflowEnd> {
    const { signal, stopWaitMs = STOP_WAIT_MS } = this.options;
    return new Promise((resolve, reject) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const onOverdue = (): void => {
        this.stopAt("overdue");
        // A workflow that is still waiting for the engine, or reading its study, has nothing to give.
        if (this.journal.length === 0) resolve({ kind: "stopped" });
      };
      const onAbort = (): void => {
        this.stopAt("asked");
        // Timers overflow beyond 2^31 ms, and would then fire at once.
        timer = setTimeout(onOverdue, Math.min(stopWaitMs, 2 ** 31 - 1));
      };
      if (signal?.aborted) onAbort();
      signal?.addEventListener("abort", onAbort);
      this.persist()
        .finally(() => {
          clearTimeout(timer);
          signal?.removeEventListener("abort", onAbort);
          for (const task of this.tasks.values()) task.abort();
        })
        .then(resolve, reject);
    });
  }

  private stopAt(stop: WorkflowNews["stop"]): void {
    this.stop = stop;
    this.wake();
  }

  private async persist(): Promise<WorkflowEnd> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.pool.coordinate((ask) => this.drive(ask));
      } catch (error) {
        if (!(error instanceof WorkerError) || attempt === MOST_ATTEMPTS) throw error;
      }
    }
  }

  private async drive(ask: Ask): Promise<WorkflowEnd> {
    let opening: Opening | undefined = this.opening;
    const tell = (news: WorkflowNews): Promise<WorkflowStep> => {
      const reply = ask({ kind: "step", run: this.id, opening, news });
      opening = undefined;
      return reply as Promise<WorkflowStep>;
    };
    try {
      if (this.options.resume && this.startedMs === null) await this.resume(this.options.resume, tell);
      else for (const news of this.journal) await tell(news);
      for (;;) {
        const news = this.news();
        const step = await tell(news);
        this.record(news, step);
        for (const notice of step.notices) this.options.onNotice?.(notice);
        for (const progress of step.progress) this.options.onProgress?.(JSON.parse(progress));
        if (step.end) return step.end;
        if (news.stop === "no") this.checkpoint(news.now_ms);
        await this.obey(step);
        if (this.ended.length === 0 && this.stop === news.stop) await this.sleep();
      }
    } catch (error) {
      await ask({ kind: "forget", run: this.id }).catch(() => {});
      throw error;
    }
  }

  private async resume(
    { journal, latest }: Checkpoint,
    tell: (news: WorkflowNews) => Promise<WorkflowStep>,
  ): Promise<void> {
    for (const news of journal) {
      const { start, cancel, progress } = await tell(news);
      const ended = news.events.filter(({ kind }) => kind !== "progress").map(({ id }) => id);
      for (const order of start) this.unfinished.set(order.id, order);
      for (const id of [...ended, ...cancel]) this.unfinished.delete(id);
      for (const text of progress) this.options.onProgress?.(JSON.parse(text));
    }
    for (const news of journal) this.journal.push(news);
    // A run that only sums up wants the last reports. One that goes on gives its tasks their time again.
    const goesOn = this.stop === "no";
    if (!goesOn) for (const event of latest.events) this.progress.set(event.id, event);
    this.startedMs = performance.now() - (goesOn ? (journal.at(-1)?.now_ms ?? 0) : latest.now_ms);
  }

  private checkpoint(now_ms: number): void {
    const latest: WorkflowNews = { now_ms, stop: "no", events: [...this.progress.values()] };
    this.options.onCheckpoint?.({ workers: this.opening.workers, journal: [...this.journal], latest });
  }

  private news(): WorkflowNews {
    const now_ms = this.startedMs === null ? 0 : performance.now() - this.startedMs;
    return { now_ms, stop: this.stop, events: [...this.progress.values(), ...this.ended] };
  }

  private record(news: WorkflowNews, { start, cancel }: WorkflowStep): void {
    const ended = news.events.filter(({ kind }) => kind !== "progress").length;
    if (ended + start.length + cancel.length === 0 && news.stop === this.journal.at(-1)?.stop) return;
    this.journal.push(news);
    this.ended.splice(0, ended);
    for (const event of news.events)
      if (this.progress.get(event.id) === event) this.progress.delete(event.id);
  }

  private async obey({ start, cancel }: WorkflowStep): Promise<void> {
    for (const id of cancel) {
      this.tasks.get(id)?.abort();
      this.unfinished.delete(id);
    }
    if (this.startedMs === null) {
      // The clock starts once the workers have. One that fails to start fails its task too.
      await this.pool.warm(start.length).catch(() => {});
      this.startedMs = performance.now();
    }
    for (const order of [...this.unfinished.values(), ...start]) void this.runTask(order);
    this.unfinished.clear();
  }

  private async runTask({ id, command, request }: TaskOrder): Promise<void> {
    const own = new AbortController();
    this.tasks.set(id, own);
    const onProgress = (text: string): void => void this.progress.set(id, { id, kind: "progress", text });
    try {
      const text = await this.pool.runTask(command, request, { signal: own.signal, onProgress });
      this.progress.delete(id);
      this.ended.push({ id, kind: "done", text });
    } catch (error) {
      if (error instanceof Stopped) return;
      this.ended.push({
        id,
        kind: error instanceof InputError ? "refused" : "crashed",
        text: messageOf(error),
      });
    } finally {
      this.tasks.delete(id);
    }
    this.wake();
  }

  private sleep(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, TICK_MS);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
