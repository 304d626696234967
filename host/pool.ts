/** A pool of workers, one engine each, started as they are needed. */

import { InputError, Stopped, WorkerError } from "./errors.ts";
import type {
  CommandName,
  FromWorker,
  ProgressOf,
  RequestOf,
  ResponseOf,
  Spawn,
  Thread,
  ToWorker,
} from "./protocol.ts";

export interface CallOptions<Progress> {
  /** The bytes of any files that the request speaks of. */
  files?: Uint8Array[];
  onProgress?: (event: Progress) => void;
  /** Aborting ends the worker, and the call fails with `Stopped`. */
  signal?: AbortSignal;
  /** For short calls that must not wait behind long ones. They may use one spare worker. */
  urgent?: boolean;
}

/** The compiled engine. While it is still on its way, calls wait for it. */
export type Engine = WebAssembly.Module | Promise<WebAssembly.Module>;

/** One worker, and the exchange it is in. */
class Member {
  /** Why it has ended, if it has. */
  private cause: Error | null = null;
  memoryBytes = 0;
  readonly started: Promise<unknown>;
  private readonly thread: Thread;
  private receive: (message: FromWorker) => void = () => {};
  private fail: (error: Error) => void = () => {};

  constructor(spawn: Spawn, engine: Engine) {
    this.thread = spawn((message) => {
      if (message.kind === "crashed") this.end(new WorkerError(`A worker failed: ${message.message}`));
      else if (this.alive) this.receive(message);
    });
    this.started = new Promise((resolve, reject) => {
      this.fail = reject;
      Promise.resolve(engine)
        .then((module) => this.ask({ kind: "start", module }))
        .then(resolve, reject);
    });
  }

  get alive(): boolean {
    return this.cause === null;
  }

  ask(message: ToWorker, onProgress?: (event: unknown) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.cause) throw this.cause;
      this.fail = reject;
      this.receive = (reply) => {
        if (reply.kind === "progress") return onProgress?.(reply.event);
        if (reply.kind !== "done") return reject(new InputError(reply.message));
        this.memoryBytes = reply.memoryBytes;
        resolve(reply.response);
      };
      this.thread.send(message);
    });
  }

  end(cause: Error): void {
    if (!this.alive) return;
    this.cause = cause;
    this.thread.end();
    this.fail(cause);
  }
}

interface Waiter {
  urgent: boolean;
  admit(member: Member): void;
  cancel(): void;
}

/** Sends a message to a worker, and waits for the answer. */
export type Ask = (message: ToWorker) => Promise<unknown>;

/** The worker that holds the workflows under way. Their steps are short, and take turns. */
interface Coordinator {
  member: Member;
  runs: number;
  lastTurn: Promise<unknown>;
}

export class Pool {
  /** The most memory that any worker's engine has held. */
  peakMemoryBytes = 0;
  private readonly busy = new Set<Member>();
  private idle: Member[] = [];
  private waiting: Waiter[] = [];
  private coordinator: Coordinator | null = null;
  private closed = false;

  constructor(
    private readonly spawn: Spawn,
    private readonly module: Engine,
    /** How many calls run at once. */
    readonly size: number,
  ) {}

  /** Runs one engine command. Bad input fails with `InputError`, and a dead worker with `WorkerError`. */
  async call<Name extends CommandName>(
    command: Name,
    request: RequestOf<Name>,
    { files = [], onProgress, signal, urgent = false }: CallOptions<ProgressOf<Name>> = {},
  ): Promise<ResponseOf<Name>> {
    const report = onProgress as ((event: unknown) => void) | undefined;
    const ask = (member: Member): Promise<unknown> =>
      member.ask({ kind: "call", command, request, files }, report);
    return (await this.lend(ask, urgent, signal)) as ResponseOf<Name>;
  }

  /** As `call`, for a workflow's task. Its request, progress and reply are JSON text. */
  async runTask(
    command: CommandName,
    request: string,
    { onProgress, signal }: Pick<CallOptions<string>, "onProgress" | "signal">,
  ): Promise<string> {
    const report = onProgress as ((event: unknown) => void) | undefined;
    return (await this.lend(
      (member) => member.ask({ kind: "task", command, request }, report),
      false,
      signal,
    )) as string;
  }

  /** Lends the one worker that steps workflows. It is mostly idle, and so does not count towards `size`. */
  async coordinate<Result>(use: (ask: Ask) => Promise<Result>): Promise<Result> {
    if (this.closed) throw new Stopped();
    if (!this.coordinator?.member.alive) {
      const member = this.freeMember();
      this.coordinator = { member, runs: 0, lastTurn: member.started.catch(() => {}) };
    }
    const own = this.coordinator;
    const ask: Ask = (message) => {
      const turn = own.lastTurn.then(() => own.member.started).then(() => own.member.ask(message));
      own.lastTurn = turn.catch(() => {});
      return turn;
    };
    own.runs++;
    try {
      return await use(ask);
    } finally {
      this.peakMemoryBytes = Math.max(this.peakMemoryBytes, own.member.memoryBytes);
      if (--own.runs === 0 && this.coordinator === own) {
        this.coordinator = null;
        this.idle.push(own.member);
      }
    }
  }

  /** Starts workers ahead of time, so that timed work does not wait for them. */
  async warm(count: number = this.size): Promise<void> {
    const missing = Math.min(count, this.size) - this.busy.size;
    await Promise.all(Array.from({ length: missing }, () => this.lend(async () => null, false)));
  }

  /** Ends every worker. Calls under way fail with `Stopped`. */
  close(): void {
    this.closed = true;
    for (const waiter of [...this.waiting]) waiter.cancel();
    for (const member of [...this.idle, ...this.busy]) member.end(new Stopped());
    this.coordinator?.member.end(new Stopped());
  }

  private freeMember(): Member {
    this.idle = this.idle.filter((member) => member.alive);
    return this.idle.pop() ?? new Member(this.spawn, this.module);
  }

  private async lend(
    use: (member: Member) => Promise<unknown>,
    urgent: boolean,
    signal?: AbortSignal,
  ): Promise<unknown> {
    const member = await this.acquire(urgent, signal);
    const stop = (): void => member.end(new Stopped());
    signal?.addEventListener("abort", stop);
    try {
      if (signal?.aborted) stop();
      await member.started;
      return await use(member);
    } finally {
      signal?.removeEventListener("abort", stop);
      this.peakMemoryBytes = Math.max(this.peakMemoryBytes, member.memoryBytes);
      this.busy.delete(member);
      this.idle.push(member);
      this.admitWaiters();
    }
  }

  private acquire(urgent: boolean, signal?: AbortSignal): Promise<Member> {
    return new Promise((resolve, reject) => {
      if (this.closed || signal?.aborted) throw new Stopped();
      const leave = (): void => {
        this.waiting = this.waiting.filter((other) => other !== waiter);
        signal?.removeEventListener("abort", waiter.cancel);
      };
      const waiter: Waiter = {
        urgent,
        admit: (member) => {
          leave();
          resolve(member);
        },
        cancel: () => {
          leave();
          reject(new Stopped());
        },
      };
      signal?.addEventListener("abort", waiter.cancel);
      this.waiting.push(waiter);
      this.admitWaiters();
    });
  }

  private admitWaiters(): void {
    while (this.busy.size <= this.size) {
      const next = this.busy.size < this.size ? this.waiting[0] : undefined;
      const waiter = this.waiting.find((other) => other.urgent) ?? next;
      if (!waiter) return;
      const member = this.freeMember();
      this.busy.add(member);
      waiter.admit(member);
    }
  }
}
