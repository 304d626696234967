/** Drafts that several tabs may change at once. Each change applies to what is stored, and the others hear of it. */

import { database } from "./database.ts";
import { siteKey } from "./site.ts";

const channel = new BroadcastChannel(siteKey("gridwright drafts"));

/** Reads, changes and writes a draft in one transaction, and returns what it now is. Undefined stands for none. */
export async function changeDraft<Draft>(
  name: string,
  change: (stored: Draft | undefined) => Draft | undefined,
): Promise<Draft | undefined> {
  const transaction = (await database()).transaction("drafts", "readwrite");
  const write = async (): Promise<Draft | undefined> => {
    const draft = change((await transaction.store.get(name)) as Draft | undefined);
    const written = draft === undefined ? transaction.store.delete(name) : transaction.store.put(draft, name);
    // Committed at once, it survives a reload that follows straight after.
    transaction.commit();
    await written;
    return draft;
  };
  const [draft] = await Promise.all([write(), transaction.done]);
  channel.postMessage(name);
  return draft;
}

/** Calls `heard` when another tab changes a draft whose name starts with `prefix`. Returns a way to stop. */
export function onDraftChange(prefix: string, heard: (name: string) => void): () => void {
  const listener = ({ data: name }: MessageEvent<string>): void => {
    if (name.startsWith(prefix)) heard(name);
  };
  channel.addEventListener("message", listener);
  return () => channel.removeEventListener("message", listener);
}
