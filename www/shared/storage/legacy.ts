/** Version 1 of the database, which every copy of the site on a host shared. It is read once, and never changed. */

import { openDB } from "idb";
import type { PlanResult, Study, TrialResult } from "#engine/types";
import { findingsOf } from "../runs/findings.ts";
import { newRun, type Outcome, type Run } from "../runs/record.ts";

const NAME = "gridwright";
const STORES = ["entries", "work", "drafts"] as const;

export type Version1 = Record<(typeof STORES)[number], [key: string, value: unknown][]>;

/** Null if there is no such database. */
export async function readVersion1(): Promise<Version1 | null> {
  let isAbsent = false;
  const db = await openDB(NAME, undefined, {
    // Opening a database that does not exist would make it.
    upgrade(_db, _from, _to, transaction) {
      isAbsent = true;
      transaction.done.catch(() => {});
      transaction.abort();
    },
  }).catch((error) => (isAbsent ? null : Promise.reject(error)));
  if (!db) return null;
  try {
    if (!STORES.every((store) => db.objectStoreNames.contains(store))) return null;
    const transaction = db.transaction(STORES);
    const read = async (name: string) => {
      const store = transaction.objectStore(name as (typeof STORES)[number]);
      const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()]);
      return [name, keys.map((key, index) => [key, values[index]])];
    };
    return Object.fromEntries(await Promise.all(STORES.map(read)));
  } finally {
    db.close();
  }
}

/** A study with its last search: the result, or the trials so far of one that was still running. */
export interface Version1Work {
  study: Study;
  builtin: string | null;
  /** Its `study` is null if that posed the same problem as the one above. */
  search: ({ study: Study | null } & ({ result: PlanResult } | { trials: TrialResult[] })) | null;
}

/** The search as a run of the study `id`. One that was still running is summed up when its study is opened. */
export function runOfVersion1(
  id: string,
  { study, search }: Version1Work,
  savedAt: number,
): { run: Run; outcome: Outcome } | null {
  if (!search) return null;
  const inputs = search.study ?? study;
  const run = newRun({
    id: `${savedAt.toString(36)}-${id}`,
    study: id,
    kind: "plan",
    inputs,
    build: "",
    startedAt: savedAt,
    savedAt,
  });
  if ("trials" in search) return { run, outcome: { result: null, trials: search.trials } };
  const { result } = search;
  const status = result.ending === "stopped" ? "stopped" : "finished";
  return {
    run: { ...run, ...findingsOf("plan", result, inputs), status, elapsedMs: result.elapsed_ms },
    outcome: { result },
  };
}
