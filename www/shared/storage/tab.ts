/** What this tab had open, which outlives a reload and is not shared with other tabs. */

import type { Work } from "./database.ts";

/** A saved entry, work that the tab closed too soon to save, or an untouched built-in (null for the default). */
export type TabMemory = { entry: string } | { rescued: Work } | { builtin: string | null };

const KEY = "gridwright-tab";

export function recallTab(): TabMemory | null {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? "null");
  } catch {
    return null;
  }
}

/** Says whether it could: this storage too may be blocked or full. */
export function rememberTab(memory: TabMemory): boolean {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(memory));
    return true;
  } catch {
    return false;
  }
}
