/** What the page keeps in IndexedDB: studies, their runs, and small drafts by name. */

import { type DBSchema, type IDBPDatabase, openDB, type StoreNames } from "idb";
import type { Network, Study, WorkflowNews } from "#engine/types";
import type { Checkpoint } from "../../../host/driver.ts";
import type { Outcome, Run } from "../runs/record.ts";
import { notify } from "../state/notices.ts";
import type { SubjectChoice, ViewSettings } from "../state/study.ts";
import { readVersion1, runOfVersion1, type Version1Work } from "./legacy.ts";
import { siteKey } from "./site.ts";

/** A study as it stood at one moment. */
export interface Work {
  study: Study;
  /** The built-in that it is, until it is edited. */
  builtin: string | null;
  /** The build of the engine that it was written for. */
  build: string;
}

/** What the views keep apart from a study. */
export interface Settings {
  views: ViewSettings;
  subject: SubjectChoice | null;
}

/** A line in the list of recent studies. */
export interface Entry {
  id: string;
  /** What its runs are filed under. Two entries share that if two tabs edited one study. */
  study: string;
  /** Counts the saves, so that a tab can tell when another has written since it read. */
  revision: number;
  savedAt: number;
  name: string;
  builtin: string | null;
  buses: number;
  /** Of its latest run. */
  summary: string;
}

/** Its network stands apart, under an id. */
export type StoredRun = Omit<Run, "inputs"> & { inputs: Omit<Study, "network"> & { network: string } };

export interface Schema extends DBSchema {
  entries: { key: string; value: Entry };
  work: { key: string; value: Work };
  settings: { key: string; value: Settings };
  runs: { key: [study: string, run: string]; value: StoredRun };
  networks: { key: [study: string, network: string]; value: Network };
  outcomes: { key: [study: string, run: string]; value: Outcome };
  journals: {
    key: [study: string, run: string, step: number];
    value: WorkflowNews | Omit<Checkpoint, "journal">;
  };
  drafts: { key: string; value: unknown };
  /** Steps of migration that are done. */
  migrations: { key: string; value: true };
}

/** A new store needs its line here and in `Schema`, and a higher version. */
const STORES: Record<StoreNames<Schema>, IDBObjectStoreParameters> = {
  entries: { keyPath: "id" },
  work: {},
  settings: {},
  runs: {},
  networks: {},
  outcomes: {},
  journals: {},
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
  const transaction = db.transaction([...db.objectStoreNames], "readwrite");
  const copyStudy = async (entry: Entry, { study, builtin, search }: Version1Work): Promise<void> => {
    const { id } = entry;
    await transaction.objectStore("entries").put({ ...entry, study: id, builtin });
    await transaction.objectStore("work").put({ study, builtin, build: "" }, id);
    const { run, outcome } = runOfVersion1(id, { study, builtin, search }, entry.savedAt) ?? {};
    if (!run || !outcome) return;
    const key: [string, string] = [id, run.id];
    await transaction.objectStore("networks").put(run.inputs.network, key);
    await transaction.objectStore("outcomes").put(outcome, key);
    await transaction.objectStore("runs").put({ ...run, inputs: { ...run.inputs, network: run.id } }, key);
  };
  const copy = async (): Promise<void> => {
    // Another tab may have got here first.
    if (await transaction.objectStore("migrations").get(step)) return;
    const works = new Map(old.work);
    for (const [id, entry] of old.entries)
      if (works.has(id)) await copyStudy(entry as Entry, works.get(id) as Version1Work);
    // After a try that failed, a draft may have been begun afresh.
    const drafts = transaction.objectStore("drafts");
    for (const [name, draft] of old.drafts)
      if ((await drafts.count(name)) === 0) await drafts.put(draft, name);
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
