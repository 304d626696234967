/** What this tab had open, which outlives a reload and is not shared with other tabs. */

import type { Entry, Settings, Work } from "./database.ts";
import type { Version1Work } from "./legacy.ts";
import { siteKey } from "./site.ts";

export type TabMemory =
  | { entry: string }
  /** A built-in that has only been looked at. Null for the default. */
  | { builtin: string | null }
  /** Work that the tab closed too soon to save. */
  | { unsaved: { id: string; work: Work; settings: Settings; entry: Entry | null } }
  /** The same, as version 1 left it. */
  | { rescued: Version1Work };

const KEY = "gridwright-tab";

export function recallTab(): TabMemory | null {
  try {
    return JSON.parse(sessionStorage.getItem(siteKey(KEY)) ?? sessionStorage.getItem(KEY) ?? "null");
  } catch {
    return null;
  }
}

/** Says whether it could: this storage too may be blocked or full. */
export function rememberTab(memory: TabMemory): boolean {
  try {
    sessionStorage.setItem(siteKey(KEY), JSON.stringify(memory));
    return true;
  } catch {
    return false;
  }
}
