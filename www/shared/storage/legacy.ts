/** Version 1 of the database, which every copy of the site on a host shared. It is read once, and never changed. */

import { openDB } from "idb";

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
