/** Writes to the database, one at a time. What cannot be written stays in line, and is tried again. */

import { type ReadonlySignal, signal } from "@preact/signals";

/** Only the latest write under each key matters. */
const waiting = new Map<string, () => Promise<void>>();
/** The round that is under way or last ran, and the one that will follow it. */
let latest: Promise<unknown> = Promise.resolve();
let next: Promise<boolean> | null = null;

const saves = signal(0);
const refusal = signal<"full" | "blocked" | null>(null);

/** Changes whenever a write has finished. */
export const savesDone: ReadonlySignal<number> = saves;

/** Why work is not being saved. Null while it is. */
export const trouble: ReadonlySignal<"full" | "blocked" | null> = refusal;

/** Tries what waits now. What comes meanwhile is for the next round, so a run that keeps storing holds nobody up. */
async function writeRound(): Promise<boolean> {
  next = null;
  let cause: "full" | "blocked" | null = null;
  for (const key of [...waiting.keys()]) {
    const write = waiting.get(key);
    try {
      await write?.();
      if (waiting.get(key) === write) waiting.delete(key);
      saves.value++;
    } catch (error) {
      cause =
        error instanceof DOMException && error.name === "QuotaExceededError" ? "full" : (cause ?? "blocked");
    }
  }
  refusal.value = cause;
  return cause === null;
}

/** Tries all that waits, and says whether it is now saved. */
export function allSaved(): Promise<boolean> {
  next ??= latest.then(writeRound, writeRound);
  latest = next;
  return next;
}

export function save(key: string, write: () => Promise<void>): Promise<boolean> {
  waiting.set(key, write);
  return allSaved();
}

export function isWaiting(key: string): boolean {
  return waiting.has(key);
}

export function waitingKeys(): Set<string> {
  return new Set(waiting.keys());
}
