/** What the page keeps in IndexedDB: studies with their results, and small drafts by name. */

import { type DBSchema, type IDBPDatabase, openDB, type StoreNames } from "idb";
import type { PlanResult, Study, TrialResult } from "#engine/types";
import { notify } from "../state/notices.ts";
import { readVersion1 } from "./legacy.ts";
import { siteKey } from "./site.ts";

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
  /** Steps of migration that are done. */
  migrations: { key: string; value: true };
}

/** A new store needs its line here and in `Schema`, and a higher version. */
const STORES: Record<StoreNames<Schema>, IDBObjectStoreParameters> = {
  entries: { keyPath: "id" },
  work: {},
  drafts: {},
  migrations: {},
};
const VERSION = 2;

let connection: Promise<IDBPDatabase<Schema>> | undefined;

/** Copies in all that version 1 held, in one transaction. If that fails, the next visit tries again. */
async function adoptVersion1(db: IDBPDatabase<Schema>): Promise<void> {
  const step = "version 1";
  if (await db.get("migrations", step)) return;
  const old = await readVersion1();
  if (!old) return;
  const transaction = db.transaction(["entries", "work", "drafts", "migrations"], "readwrite");
  const copy = async (): Promise<void> => {
    // Another tab may have got here first.
    if (await transaction.objectStore("migrations").get(step)) return;
    for (const [, entry] of old.entries) await transaction.objectStore("entries").put(entry as Entry);
    for (const [id, work] of old.work) await transaction.objectStore("work").put(work as Work, id);
    for (const [name, draft] of old.drafts) await transaction.objectStore("drafts").put(draft, name);
    await transaction.objectStore("migrations").put(true, step);
  };
  await Promise.all([copy(), transaction.done]);
}

async function connect(forget: () => void): Promise<IDBPDatabase<Schema>> {
  const db = await openDB<Schema>(siteKey("gridwright"), VERSION, {
    upgrade(db) {
      for (const name of Object.keys(STORES) as StoreNames<Schema>[])
        if (!db.objectStoreNames.contains(name)) db.createObjectStore(name, STORES[name]);
    },
    // A newer page in another tab wants to upgrade.
    blocking(_current, _blocked, event) {
      (event.target as IDBDatabase).close();
      forget();
    },
    terminated: forget,
  });
  await adoptVersion1(db).catch(() =>
    notify(
      "The work that an earlier version saved could not be brought over, perhaps for lack of room. It is untouched, and the next visit tries again.",
      { tone: "bad" },
    ),
  );
  return db;
}

/** Connects once, and again after a failure or after the browser has closed the connection. */
export async function database(): Promise<IDBPDatabase<Schema>> {
  const forget = (): void => {
    connection = undefined;
  };
  connection ??= connect(forget);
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
