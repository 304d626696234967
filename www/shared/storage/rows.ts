/** Transactions over a study's stores, and deletions that can be taken back. */

import type { IDBPTransaction } from "idb";
import { database, type Schema } from "./database.ts";

const STORES = ["entries", "work", "settings", "runs", "networks", "outcomes", "journals"] as const;

type Store = (typeof STORES)[number];
export type Writing = IDBPTransaction<Schema, typeof STORES, "readwrite">;
export type Row = [store: Store, key: IDBValidKey, value: unknown];

/** All of it is written, or none. */
export async function writing<Result>(write: (transaction: Writing) => Promise<Result>): Promise<Result> {
  const transaction = (await database()).transaction(STORES, "readwrite");
  const done = transaction.done.then(
    () => null,
    () => transaction.error ?? new Error("The browser gave up a write."),
  );
  try {
    const result = await write(transaction);
    const failure = await done;
    if (failure) throw failure;
    return result;
  } catch (error) {
    try {
      transaction.abort();
    } catch {
      // It has ended already.
    }
    throw transaction.error ?? error;
  }
}

/** The keys that are lists and begin with these parts. */
export function under(...parts: string[]): IDBKeyRange {
  return IDBKeyRange.bound(parts, [...parts, []]);
}

export async function takeOut(transaction: Writing, name: Store, range: IDBKeyRange): Promise<Row[]> {
  const store = transaction.objectStore(name);
  const [keys, values] = await Promise.all([store.getAllKeys(range), store.getAll(range)]);
  await store.delete(range);
  return keys.map((key, index) => [name, key, values[index]]);
}

export function putBack(rows: Row[]): Promise<void> {
  return writing(async (transaction) => {
    for (const [name, key, value] of rows) {
      const store = transaction.objectStore(name);
      await store.put(value as never, store.keyPath ? undefined : (key as never));
    }
  });
}
