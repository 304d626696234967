/** Opens saved work again. */

import { batch } from "@preact/signals";
import type { Study } from "#engine/types";
import { route } from "../router.ts";
import { pool } from "../state/engine.ts";
import { notify, notifyFailure } from "../state/notices.ts";
import { editStudy, keepResult, opening, openStudy, planned } from "../state/study.ts";
import { keepOpenStudy, recovering } from "./autosave.ts";
import { type Entry, type KeptSearch, listWork, loadWork, type Work } from "./database.ts";
import { recallTab } from "./tab.ts";

/** An earlier build may have saved it. Read as a study file, it gains the fields that it lacks. */
async function upgradedStudy(study: Study): Promise<Study> {
  const files = [new TextEncoder().encode(JSON.stringify(study))];
  // A study in the middle of an edit may be one that the reader refuses. It comes back as it was.
  const opened = await pool.call("open", { name: study.name }, { files, urgent: true }).catch(() => null);
  return opened?.study ?? study;
}

async function upgraded(work: Work): Promise<Work> {
  let search = work.search && {
    ...work.search,
    study: work.search.study && (await upgradedStudy(work.search.study)),
  };
  if (search && "result" in search) {
    const result = await pool.call("saved_result", { saved: search.result }, { urgent: true });
    if (!result) notify("This study's result is from an earlier version. Run the search again to see it.");
    search = result && { ...search, result };
  }
  return { ...work, study: await upgradedStudy(work.study), search };
}

/** Checks in full the best plan that an interrupted search had found, and makes it the result. */
async function recover(search: KeptSearch, study: Study, forOpening: number): Promise<void> {
  if (!("trials" in search)) return;
  const result = await pool.call("conclude", { study, trials: search.trials }, { urgent: true });
  if (opening.peek() === forOpening && planned.peek()) return;
  const elapsed_ms = Math.max(...search.trials.map((trial) => trial.elapsed_ms));
  keepResult({ study, result: { ...result, ending: "stopped", elapsed_ms } }, forOpening);
  notify("The search was interrupted. Its best plan so far was kept.");
}

async function openWork(stored: Work, entry: Entry | null): Promise<void> {
  const { study, search, builtin } = await upgraded(stored);
  const searched = search?.study ?? study;
  batch(() => {
    openStudy(searched, {
      result: search && "result" in search ? search.result : null,
      builtin: builtin ?? undefined,
    });
    editStudy(() => study);
    recovering.value = search && { opening: opening.peek(), search };
    keepOpenStudy(entry);
  });
  if (search) recover(search, searched, opening.peek()).catch(notifyFailure);
}

/** Says whether the entry was still there. */
export async function openSaved(id: string): Promise<boolean> {
  const saved = await loadWork(id);
  if (saved) await openWork(saved.work, saved.entry);
  return saved !== null;
}

/** Opens what this tab had open; in a new tab, the latest work, unless the address names a case. */
export async function restore(): Promise<void> {
  const [memory, asked] = [recallTab(), route.peek().params.has("case")];
  if (memory && "rescued" in memory) return openWork(memory.rescued, null);
  if (memory && "builtin" in memory) {
    const name = memory.builtin;
    if (name && !asked) openStudy((await pool.call("open", { name })).study, { builtin: name });
    return;
  }
  // Blocked storage is reported once there is something to lose.
  const entries = await listWork().catch(() => []);
  const id = memory ? memory.entry : asked ? undefined : entries[0]?.id;
  if (id && entries.some((entry) => entry.id === id)) await openSaved(id);
}
