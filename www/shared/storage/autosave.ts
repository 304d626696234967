/** Saves the open study and its views' settings after every change. */

import { effect, untracked } from "@preact/signals";
import { ENGINE_BUILD } from "../../../host/browser/pool.ts";
import { dismiss, type Notice, notify, notifyFailure } from "../state/notices.ts";
import { currentOpening, isOpen, type Opening, opening, returnTo } from "../state/study.ts";
import type { Entry, Settings, Work } from "./database.ts";
import { saveSettings, saveWork } from "./studies.ts";
import { rememberTab } from "./tab.ts";
import { isWaiting, save, trouble } from "./writer.ts";

export { allSaved } from "./writer.ts";

/** Where an opened study is saved, and the study as that entry holds it. */
interface Home {
  entry: Entry | null;
  saved: WeakRef<object> | null;
}

const homes = new Map<number, Home>();

function homeOf(number: number): Home {
  const home = homes.get(number) ?? { entry: null, saved: null };
  homes.set(number, home);
  return home;
}

function partsOf({ present: { study, builtin, views }, subject }: Opening): {
  work: Work;
  settings: Settings;
} {
  return { work: { study, builtin, build: ENGINE_BUILD }, settings: { views, subject } };
}

function keyOf({ number }: Opening): string {
  return `study ${number}`;
}

function queue(open: Opening): void {
  const [home, { work, settings }] = [homeOf(open.number), partsOf(open)];
  void save(keyOf(open), async () => {
    const isUnedited = home.entry && home.saved?.deref() === work.study;
    if (!home.entry || !isUnedited || !(await saveSettings(home.entry, settings)))
      home.entry = await saveWork(open.id, work, settings, home.entry);
    home.saved = new WeakRef(work.study);
    if (open.number === opening.peek()) rememberTab({ entry: home.entry.id });
  });
}

/** Saves the open study even if it has only been looked at, as when it gains a run. */
export function keepOpenStudy(): void {
  queue(currentOpening());
}

/** Ties the study just opened to its entry. Unless it `isSaved` there, it is about to be. */
export function tieTo(entry: Entry | null, isSaved: boolean): void {
  const open = currentOpening();
  homes.set(open.number, { entry, saved: isSaved ? new WeakRef(open.present.study) : null });
  if (!isSaved) queue(open);
}

/** The entry that the open study is saved in, if it has one yet. */
export function openEntry(): Entry | null {
  return homes.get(opening.value)?.entry ?? null;
}

function follow(open: Opening, seen: Opening | undefined): void {
  if (seen?.number === open.number) {
    if (seen.present !== open.present || seen.subject !== open.subject) queue(open);
    return;
  }
  // A study that has only been looked at would just clutter the list.
  const { entry } = homeOf(open.number);
  rememberTab(entry ? { entry: entry.id } : { builtin: open.present.builtin });
  if (seen && trouble.peek())
    notify(`"${seen.present.study.name}" may not be saved.`, {
      action: { label: "Go back to it", run: () => returnTo(seen) },
    });
}

/** A write to the database may not finish once the page is leaving; one to the tab's own storage does. */
function rescue(): boolean {
  const open = isOpen.peek() && currentOpening();
  if (!open || !isWaiting(keyOf(open))) return true;
  return rememberTab({ unsaved: { id: open.id, ...partsOf(open), entry: homeOf(open.number).entry } });
}

function complain(cause: string): Notice {
  const run = (): void =>
    void import("../export/history.ts").then((it) => it.saveHistory()).catch(notifyFailure);
  const remedy = cause === "full" ? " Deleting old runs or studies makes room." : "";
  return notify(`Your work is not being saved: this browser's storage is ${cause}.${remedy}`, {
    tone: "bad",
    action: { label: "Download the study", run },
  });
}

export function startAutosave(): void {
  let seen: Opening | undefined;
  effect(() => {
    if (!isOpen.value) return;
    const open = currentOpening();
    untracked(() => follow(open, seen));
    seen = open;
  });
  effect(() => {
    const complaint = trouble.value && complain(trouble.value);
    return () => complaint && dismiss(complaint);
  });
  addEventListener("pagehide", rescue);
  addEventListener("beforeunload", (event) => {
    if (!rescue() || trouble.peek()) event.preventDefault();
  });
}
