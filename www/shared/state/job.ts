/** Long work that is no run of a study, such as marking. One goes on at a time, whichever view is open. */

import { type ReadonlySignal, signal } from "@preact/signals";
import { Stopped } from "../../../host/errors.ts";
import { route } from "../router.ts";
import { notifyFailure } from "./notices.ts";

export interface JobStatus {
  detail?: string;
  /** The share done, where it is known. */
  fraction?: number;
}

export interface Job extends JobStatus {
  title: string;
  /** The path of the view that started it. */
  view: string;
  startedMs: number;
  stop(): void;
}

export interface JobContext {
  signal: AbortSignal;
  report(status: JobStatus): void;
}

const running = signal<Job | null>(null);
export const job: ReadonlySignal<Job | null> = running;

/** Stops any other job and runs this one. A failure is shown as a notice, and gives `undefined`. */
export async function runJob<Result>(
  title: string,
  work: (context: JobContext) => Promise<Result>,
): Promise<Result | undefined> {
  running.peek()?.stop();
  const controller = new AbortController();
  const own: Job = {
    title,
    view: route.peek().path,
    startedMs: performance.now(),
    stop: () => controller.abort(),
  };
  const isRunning = (): boolean => running.peek()?.stop === own.stop;
  const report = (status: JobStatus): void => {
    if (isRunning()) running.value = { ...own, ...status };
  };
  running.value = own;
  try {
    return await work({ signal: controller.signal, report });
  } catch (error) {
    if (!(error instanceof Stopped)) notifyFailure(error);
    return undefined;
  } finally {
    if (isRunning()) running.value = null;
  }
}
