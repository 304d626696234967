/** Opens what the user brings: files, pasted text and share links. A failure leaves the open study as it was. */

import { signal } from "@preact/signals";
import type { ImportReport, Opened, Study } from "#engine/types";
import { messageOf } from "../../../host/errors.ts";
import { withPositions } from "../../../host/jobs/layout.ts";
import { exerciseRoute, exerciseRouteIn } from "../../shared/exerciseLink.ts";
import { readFile } from "../../shared/readFile.ts";
import { viewFor } from "../../shared/registry.ts";
import { navigate, redirect } from "../../shared/router.ts";
import { pool } from "../../shared/state/engine.ts";
import { newId } from "../../shared/state/ids.ts";
import { dismiss, type Notice, notify, notifyFailure } from "../../shared/state/notices.ts";
import { opening, openStudy } from "../../shared/state/study.ts";
import { keepOpenStudy } from "../../shared/storage/autosave.ts";
import { readAsLeft } from "../../shared/storage/upgrade.ts";

/** More files than this are counted instead of named. */
const MOST_NAMED = 3;

/** How the study of one opening was read. */
export const imported = signal<{ opening: number; name: string; report: ImportReport } | null>(null);
export const isImporting = signal(false);

let lastFailure: Notice | null = null;

async function adopt(name: string, { study: given, report, result }: Opened): Promise<Study> {
  const [id, study] = [newId(), await withPositions(pool, given)];
  const history = result === null ? null : await import("../../shared/export/history.ts");
  const runs = (await history?.readRuns(result, study, id)) ?? [];
  openStudy(study, { id });
  keepOpenStudy();
  history?.adoptRuns(runs).catch(notifyFailure);
  imported.value = { opening: opening.peek(), name, report };
  return study;
}

/** A study that was left with an error still opens, and the page shows the error at its field. */
function openAsLeft([file, ...others]: Uint8Array[], failure: unknown): Promise<Opened> {
  return file && others.length === 0
    ? readAsLeft(file).catch(() => Promise.reject(failure))
    : Promise.reject(failure);
}

async function reporting(work: () => Promise<void>): Promise<void> {
  if (lastFailure) dismiss(lastFailure);
  isImporting.value = true;
  try {
    await work();
  } catch (error) {
    lastFailure = notify(messageOf(error), { tone: "bad" });
  } finally {
    isImporting.value = false;
  }
}

/** An exercise file is no study, but someone who drops one means to do it. */
async function openAsExercise(name: string, files: Uint8Array[], failure: unknown): Promise<null> {
  const exercise = await pool.call("open_exercise", { name }, { files, urgent: true }).catch(() => null);
  if (!exercise) throw failure;
  location.hash = exerciseRoute((await pool.call("save_exercise", { exercise }, { urgent: true })).packed);
  return null;
}

function nameOf(files: string[]): string {
  return files.length > MOST_NAMED ? `A set of ${files.length} tables` : files.join(", ");
}

/** Several files are the tables of one network. */
export function openFiles(given: File[]): Promise<void> {
  return reporting(async () => {
    const file_names = given.map((file) => file.name);
    const [name, files] = [nameOf(file_names), await Promise.all(given.map(readFile))];
    const opened = await pool
      .call("open", { name, file_names }, { files, urgent: true })
      .catch((failure) => openAsLeft(files, failure))
      .catch((failure) => openAsExercise(name, files, failure));
    if (!opened) return;
    const study = await adopt(name, opened);
    // A study was made here and is ready to run. Anything else first shows how it was read.
    navigate(["study", "link"].includes(opened.report.format) ? viewFor(study) : "open");
  });
}

export async function openText(text: string): Promise<void> {
  const exercise = exerciseRouteIn(text);
  if (exercise) location.hash = exercise;
  else await openFiles([new File([text], "The pasted text")]);
}

export function hasLink(): boolean {
  return location.hash.startsWith("#study=");
}

/** The link then leaves the address, so that a reload brings back the user's changes and not the original. */
export async function openLink(): Promise<void> {
  let view = "open";
  await reporting(async () => {
    const opened = await pool
      .call("open", { name: location.hash }, { urgent: true })
      .catch((failure) => openAsLeft([new TextEncoder().encode(location.hash)], failure));
    view = viewFor(await adopt("The link", opened));
  });
  redirect(view);
}
