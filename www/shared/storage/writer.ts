/** Writes to the database, one at a time. What cannot be written stays in line, and is tried again. */

import { type ReadonlySignal, signal } from "@preact/signals";

/** Only the latest write under each key matters. */
const waiting = new Map<string, () => Promise<void>>();
let writing: Promise<void> | null = null;

const saves = signal(0);
const refusal = signal<"full" | "blocked" | null>(null);

/** Changes whenever a write has finished. */
export const savesDone: ReadonlySignal<number> = saves;

/** Why work is not being saved. Null while it is. */
export const trouble: ReadonlySignal<"full" | "blocked" | null> = refusal;

async function writeAll(): Promise<void> {
  const tried = new Set<unknown>();
  let cause: "full" | "blocked" | null = null;
  for (;;) {
    const [key, write] = [...waiting].find(([, write]) => !tried.has(write)) ?? [];
    if (key === undefined || !write) break;
    tried.add(write);
    try {
      await write();
      if (waiting.get(key) === write) waiting.delete(key);
      saves.value++;
    } catch (error) {
      cause =
        error instanceof DOMException && error.name === "QuotaExceededError" ? "full" : (cause ?? "blocked");
    }
  }
  writing = null;
  refusal.value = waiting.size > 0 ? cause : null;
}

/** Tries all that waits, and says whether everything is now saved. */
export async function allSaved(): Promise<boolean> {
  writing ??= Promise.resolve().then(writeAll);
  await writing;
  return waiting.size === 0;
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
