/** What the page keeps in IndexedDB: studies with their results, and small drafts by name. */

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { PlanResult, Study, TrialResult } from "#engine/types";

/** A study as it stood at one moment. */
export interface Work {
  study: Study;
  /** The name of the built-in that it is, until it is edited. */
  builtin: string | null;
  search: KeptSearch | null;
}

/** The last search: its result, or the trials so far of one that was still running. */
export type KeptSearch = {
  /** The study that it was for. Null if that poses the same problem as the study does now. */
  study: Study | null;
} & ({ result: PlanResult } | { trials: TrialResult[] });

/** A line in the list of recent studies. */
export interface Entry {
  id: string;
  /** Counts the saves, so that a tab can tell when another has written since it read. */
  revision: number;
  savedAt: number;
  name: string;
  buses: number;
  summary: string;
}

interface Schema extends DBSchema {
  entries: { key: string; value: Entry };
  work: { key: string; value: Work };
  drafts: { key: string; value: unknown };
}

let connection: Promise<IDBPDatabase<Schema>> | undefined;

/** Connects once, and again after a failure or after the browser has closed the connection. */
async function database(): Promise<IDBPDatabase<Schema>> {
  const forget = (): void => {
    connection = undefined;
  };
  connection ??= openDB<Schema>("gridwright", 1, {
    upgrade(db) {
      db.createObjectStore("entries", { keyPath: "id" });
      db.createObjectStore("work");
      db.createObjectStore("drafts");
    },
    // A newer page in another tab wants to upgrade.
    blocking(_current, _blocked, event) {
      (event.target as IDBDatabase).close();
      forget();
    },
    terminated: forget,
  });
  connection.catch(forget);
  return connection;
}

function newId(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join("-");
}

/**
 * Saves over `last`, the entry that this tab last read or wrote. If another tab has saved over it
 * since, the work becomes a new entry instead, so that neither tab's is lost.
 */
export async function saveWork(work: Work, summary: string, last: Entry | null): Promise<Entry> {
  const transaction = (await database()).transaction(["entries", "work"], "readwrite");
  const write = async (): Promise<Entry> => {
    const stored = last && (await transaction.objectStore("entries").get(last.id));
    const own = stored?.revision === last?.revision ? last : null;
    const entry: Entry = {
      id: own?.id ?? newId(),
      revision: (own?.revision ?? 0) + 1,
      savedAt: Date.now(),
      name: work.study.name,
      buses: work.study.network.buses.length,
      summary,
    };
    await transaction.objectStore("work").put(work, entry.id);
    await transaction.objectStore("entries").put(entry);
    return entry;
  };
  return (await Promise.all([write(), transaction.done]))[0];
}

export async function loadWork(id: string): Promise<{ entry: Entry; work: Work } | null> {
  const transaction = (await database()).transaction(["entries", "work"]);
  const [entry, work] = await Promise.all([
    transaction.objectStore("entries").get(id),
    transaction.objectStore("work").get(id),
  ]);
  return entry && work ? { entry, work } : null;
}

export async function deleteWork(id: string): Promise<void> {
  const transaction = (await database()).transaction(["entries", "work"], "readwrite");
  await Promise.all([
    transaction.objectStore("entries").delete(id),
    transaction.objectStore("work").delete(id),
    transaction.done,
  ]);
}

/** Newest first. Nothing is ever dropped to make room. */
export async function listWork(): Promise<Entry[]> {
  return (await (await database()).getAll("entries")).sort((a, b) => b.savedAt - a.savedAt);
}

export async function saveDraft(name: string, draft: unknown): Promise<void> {
  const transaction = (await database()).transaction("drafts", "readwrite");
  const written = transaction.store.put(draft, name);
  // Committed at once, it survives a reload that follows straight after.
  transaction.commit();
  await Promise.all([written, transaction.done]);
}

/** Undefined if there is none, or if storage is blocked. */
export async function loadDraft<Draft>(name: string): Promise<Draft | undefined> {
  try {
    return (await (await database()).get("drafts", name)) as Draft | undefined;
  } catch {
    return undefined;
  }
}

/** The drafts whose names start with `prefix`, in order of name. Empty if storage is blocked. */
export async function loadDrafts<Draft>(prefix: string): Promise<Draft[]> {
  try {
    return (await (
      await database()
    ).getAll("drafts", IDBKeyRange.bound(prefix, `${prefix}\uffff`))) as Draft[];
  } catch {
    return [];
  }
}

export async function deleteDraft(name: string): Promise<void> {
  await (await database()).delete("drafts", name);
}
