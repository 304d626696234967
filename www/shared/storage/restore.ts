/** Opens saved work again, with its runs. */

import { batch } from "@preact/signals";
import type { Security, Study } from "#engine/types";
import firstStudy from "../../../generated/first-study.json?raw";
import { ENGINE_BUILD } from "../../../host/browser/pool.ts";
import { route } from "../router.ts";
import { keep, refresh, show } from "../runs/store.ts";
import { pool } from "../state/engine.ts";
import { newId } from "../state/ids.ts";
import { isEqual } from "../state/path.ts";
import { openStudy } from "../state/study.ts";
import { tieTo } from "./autosave.ts";
import type { Entry, Settings, Work } from "./database.ts";
import { runOfVersion1, type Version1Work } from "./legacy.ts";
import { listWork, loadWork } from "./studies.ts";
import { recallTab } from "./tab.ts";
import { upgradedStudy } from "./upgrade.ts";
import { allSaved } from "./writer.ts";

/** The study that the page opens on. It comes with the page, so that it is drawn before the engine arrives. */
const FIRST = "garver-ac";
export const FIRST_BUILTIN = `${FIRST}/circuit`;

/** Reads all that a study needs, and returns what then opens it in one step. */
type Opener = () => void;

interface Saved {
  work: Work;
  settings?: Settings | undefined;
  entry: Entry | null;
}

async function openerOf(id: string, { work, settings, entry }: Saved, isSaved: boolean): Promise<Opener> {
  const study = work.build === ENGINE_BUILD ? work.study : await upgradedStudy(work.study);
  // Blocked storage is reported once there is something to lose.
  await refresh(id).catch(() => {});
  return () =>
    batch(() => {
      openStudy(study, { id, builtin: work.builtin, ...settings });
      tieTo(entry, isSaved);
    });
}

async function savedOpener(id: string): Promise<Opener | null> {
  await allSaved();
  const saved = await loadWork(id);
  return saved && openerOf(saved.entry.study, saved, true);
}

/** Says whether the entry was still there. */
export async function openSaved(id: string): Promise<boolean> {
  const open = await savedOpener(id);
  open?.();
  return open !== null;
}

/**
 * `name`, or `name/security` for a built-in under other outages. One that has been run but never edited
 * comes back with its runs. It opens as this build has it, and they say if that differs from their inputs.
 */
export async function builtinOpener(asked: string): Promise<Opener> {
  const [name = "", security] = asked.split("/");
  const given: Study =
    name === FIRST ? JSON.parse(firstStudy) : (await pool.call("open", { name }, { urgent: true })).study;
  const isAltered = security !== undefined && security !== given.criteria.security;
  const builtin = isAltered ? asked : name;
  const study = isAltered
    ? { ...given, criteria: { ...given.criteria, security: security as Security } }
    : given;

  await allSaved();
  const entry = (await listWork().catch(() => [])).find((entry) => entry.builtin === builtin);
  const saved = entry && (await loadWork(entry.id));
  if (!saved) return () => openStudy(study, { builtin });
  return openerOf(saved.entry.study, { ...saved, work: { study, builtin, build: ENGINE_BUILD } }, true);
}

async function openRescued(old: Version1Work): Promise<void> {
  const id = newId();
  const { run, outcome } = runOfVersion1(id, old, Date.now()) ?? {};
  const open = await openerOf(
    id,
    { work: { study: old.study, builtin: old.builtin, build: "" }, entry: null },
    false,
  );
  open();
  if (!run) return;
  await keep(run, outcome);
  await refresh(id).catch(async () => show({ ...run, inputs: await upgradedStudy(run.inputs) }, outcome));
}

/** The write that the tab did not wait for may have finished after all. */
async function openUnsaved({ id, ...left }: Saved & { id: string }): Promise<void> {
  const stored = await loadWork(left.entry?.id ?? id).catch(() => null);
  const entry = stored && isEqual(stored.work, left.work) ? stored.entry : left.entry;
  (await openerOf(id, { ...left, entry }, false))();
}

/** Opens what this tab had open; in a new tab, the latest work, unless the address names a case. */
export async function restore(): Promise<void> {
  const [memory, asked] = [recallTab(), route.peek().params.has("case")];
  if (memory && "rescued" in memory) return openRescued(memory.rescued);
  if (memory && "unsaved" in memory) return openUnsaved(memory.unsaved);
  if (memory && "builtin" in memory) {
    if (memory.builtin && !asked) (await builtinOpener(memory.builtin))();
    return;
  }
  const entries = await listWork().catch(() => []);
  const id = memory ? memory.entry : asked ? undefined : entries[0]?.id;
  if (id && entries.some((entry) => entry.id === id)) await openSaved(id);
}
