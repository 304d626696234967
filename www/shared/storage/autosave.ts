/** Saves the open study after every change, with its result or the best plan of its running search. */

import { computed, effect, type ReadonlySignal, signal, untracked } from "@preact/signals";
import type { Study } from "#engine/types";
import { money } from "../format.ts";
import { dismiss, type Notice, notify, notifyFailure } from "../state/notices.ts";
import { search } from "../state/search.ts";
import { asksTheSame, builtin, isOpen, opening, planned, study } from "../state/study.ts";
import { type Entry, type KeptSearch, saveWork, type Work } from "./database.ts";
import { rememberTab } from "./tab.ts";

/** Where one opened study is saved, and the last of it that was seen. */
interface Home {
  entry: Entry | null;
  seen: Work | null;
}

const homes = new Map<number, Home>();
/** Work that is not yet in the database. Only the latest for each study matters. */
const unsaved = new Map<Home, Work>();
let writing: Promise<void> | null = null;
let complaint: Notice | null = null;

const saves = signal(0);

/** Changes whenever a save has finished. */
export const savesDone: ReadonlySignal<number> = saves;

/** An interrupted search whose best plan is being checked. It must stay saved until that is done. */
export const recovering = signal<{ opening: number; search: KeptSearch } | null>(null);

/** Changes when the running search finds a better plan, and not with each report of its progress. */
const bestCost = computed(() => search.value?.progress?.best?.cost.total);

/** The opening under which the running search began. */
let searchOpening = 0;

function currentSearch(): KeptSearch | null {
  const ifOther = (searched: Study): Study | null => (asksTheSame(searched, study.value) ? null : searched);
  const running = bestCost.value !== undefined && searchOpening === opening.value ? search.peek() : null;
  if (running?.progress) return { study: ifOther(running.study), trials: running.progress.trials };
  if (planned.value) return { study: ifOther(planned.value.study), result: planned.value.result };
  return recovering.value?.opening === opening.value ? recovering.value.search : null;
}

function outcomeOf({ search }: Work): unknown {
  return search && ("result" in search ? search.result : search.trials);
}

function summaryOf({ search, study }: Work): string {
  if (!search) return "";
  if ("result" in search) return search.study ? "Changed since its last search." : search.result.summary;
  const least = Math.min(...search.trials.map(({ best }) => best?.cost.total ?? Number.POSITIVE_INFINITY));
  return `Its search had reached ${money(least, study.network)}.`;
}

function complain(error: unknown): void {
  const full = error instanceof DOMException && error.name === "QuotaExceededError";
  const run = (): void => void import("../export/study.ts").then((it) => it.saveStudy()).catch(notifyFailure);
  complaint ??= notify(
    `Your work is not being saved: this browser's storage is ${full ? "full" : "blocked"}.`,
    {
      tone: "bad",
      action: { label: "Download the study", run },
    },
  );
}

/** Work that cannot be written stays in line, and is tried again at the next change. */
async function writeAll(): Promise<void> {
  try {
    for (const [home, work] of unsaved) {
      home.entry = await saveWork(work, summaryOf(work), home.entry);
      const latest = unsaved.get(home);
      unsaved.delete(home);
      // Put back at the end, it comes round again in this same loop.
      if (latest && latest !== work) unsaved.set(home, latest);
      if (home === homes.get(opening.peek())) rememberTab({ entry: home.entry.id });
      saves.value++;
    }
    if (complaint) dismiss(complaint);
    complaint = null;
  } catch (error) {
    complain(error);
  }
}

/** Finishes any saving, and says whether everything is now saved. */
export async function allSaved(): Promise<boolean> {
  writing ??= writeAll().finally(() => {
    writing = null;
  });
  await writing;
  return unsaved.size === 0;
}

function follow(work: Work, home: Home): void {
  const { seen } = home;
  home.seen = work;
  // A study that has only been looked at would just clutter the list.
  if (seen && (seen.study !== work.study || outcomeOf(seen) !== outcomeOf(work))) {
    unsaved.set(home, work);
    void allSaved();
  } else if (!unsaved.has(home))
    rememberTab(home.entry ? { entry: home.entry.id } : { builtin: work.builtin });
}

function homeOf(opened: number): Home {
  const home = homes.get(opened) ?? { entry: null, seen: null };
  homes.set(opened, home);
  return home;
}

function currentWork(): Work {
  return { study: study.value, builtin: builtin.value, search: currentSearch() };
}

/** Ties the study just opened to the entry that it came from. With none, it is saved as a new one. */
export function keepOpenStudy(entry: Entry | null): void {
  const home = homeOf(opening.peek());
  home.entry = entry;
  home.seen = currentWork();
  if (entry) rememberTab({ entry: entry.id });
  else unsaved.set(home, home.seen);
  void allSaved();
}

/** The entry that the open study is saved in, if it has one yet. */
export function openEntry(): Entry | null {
  return homes.get(opening.value)?.entry ?? null;
}

/** A write to the database may not finish once the page is leaving; one to the tab's own storage does. */
function rescue(): boolean {
  const work = unsaved.get(homeOf(opening.peek()));
  return !work || rememberTab({ rescued: work });
}

export function startAutosave(): void {
  const searched = computed(() => search.value?.study);
  effect(() => {
    if (searched.value) searchOpening = opening.peek();
  });
  effect(() => {
    if (!isOpen.value) return;
    const [work, home] = [currentWork(), homeOf(opening.value)];
    untracked(() => follow(work, home));
  });
  addEventListener("pagehide", rescue);
  addEventListener("beforeunload", (event) => {
    if (!rescue() || complaint) event.preventDefault();
  });
}
