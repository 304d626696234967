/** The input is at fault. The message names the place and the cause. */
export class InputError extends Error {
  override name = "InputError";
}

/** A worker died. The pool has replaced it. */
export class WorkerError extends Error {
  override name = "WorkerError";
}

/** The caller's signal ended the work. */
export class Stopped extends Error {
  override name = "Stopped";

  constructor() {
    super("The work was stopped.");
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
