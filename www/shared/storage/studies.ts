/** Studies in the database. */

import { newId } from "../state/ids.ts";
import { database, type Entry, type Settings, type Work } from "./database.ts";
import { type Row, takeOut, under, writing } from "./rows.ts";

/**
 * Saves over `last`, the entry that this tab last read or wrote. If another tab has saved over it since,
 * the work becomes a new entry instead, so that neither tab's is lost. The two then share their runs.
 */
export function saveWork(id: string, work: Work, settings: Settings, last: Entry | null): Promise<Entry> {
  return writing(async (transaction) => {
    const entries = transaction.objectStore("entries");
    const stored = await entries.get(last?.id ?? id);
    const isFree = !stored || stored.revision === last?.revision;
    const entry: Entry = {
      id: isFree ? (last?.id ?? id) : newId(),
      study: id,
      revision: (last?.revision ?? 0) + 1,
      savedAt: Date.now(),
      name: work.study.name,
      builtin: work.builtin,
      buses: work.study.network.buses.length,
      summary: stored?.summary ?? "",
    };
    await transaction.objectStore("work").put(work, entry.id);
    await transaction.objectStore("settings").put(settings, entry.id);
    await entries.put(entry);
    return entry;
  });
}

/** Leaves the study and its revision alone. False if another tab has since changed the study, or deleted it. */
export function saveSettings({ id, revision }: Entry, settings: Settings): Promise<boolean> {
  return writing(async (transaction) => {
    const isAsLeft = (await transaction.objectStore("entries").get(id))?.revision === revision;
    if (isAsLeft) await transaction.objectStore("settings").put(settings, id);
    return isAsLeft;
  });
}

export async function loadWork(
  id: string,
): Promise<{ entry: Entry; work: Work; settings?: Settings } | null> {
  const transaction = (await database()).transaction(["entries", "work", "settings"]);
  const [entry, work, settings] = await Promise.all([
    transaction.objectStore("entries").get(id),
    transaction.objectStore("work").get(id),
    transaction.objectStore("settings").get(id),
  ]);
  return entry && work ? { entry, work, settings } : null;
}

/** Deletes a study, and its runs unless another entry shares them. Returns all that it took out. */
export function deleteWork({ id, study }: Entry): Promise<Row[]> {
  return writing(async (transaction) => {
    const rows: Row[][] = [];
    for (const store of ["entries", "work", "settings"] as const)
      rows.push(await takeOut(transaction, store, IDBKeyRange.only(id)));
    const others = await transaction.objectStore("entries").getAll();
    if (!others.some((other) => other.study === study))
      for (const store of ["runs", "networks", "outcomes", "journals"] as const)
        rows.push(await takeOut(transaction, store, under(study)));
    return rows.flat();
  });
}

/** Newest first. Nothing is ever dropped to make room. */
export async function listWork(): Promise<Entry[]> {
  return (await (await database()).getAll("entries")).sort((a, b) => b.savedAt - a.savedAt);
}
