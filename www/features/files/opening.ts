/** Opens what the user brings: files, pasted text and share links. A failure leaves the open study as it was. */

import { signal } from "@preact/signals";
import type { ImportReport, Opened, PlanResult, Study } from "#engine/types";
import { messageOf } from "../../../host/errors.ts";
import { withPositions } from "../../../host/jobs/layout.ts";
import { exerciseRoute, exerciseRouteIn } from "../../shared/exerciseLink.ts";
import { readFile } from "../../shared/readFile.ts";
import { viewFor } from "../../shared/registry.ts";
import { navigate, redirect } from "../../shared/router.ts";
import { pool } from "../../shared/state/engine.ts";
import { dismiss, type Notice, notify, notifyFailure } from "../../shared/state/notices.ts";
import { opening, openStudy } from "../../shared/state/study.ts";
import { keepOpenStudy } from "../../shared/storage/autosave.ts";

/** Continuous equipment is sized again by a check, to about this share of the cost. */
const COST_TOLERANCE = 1e-3;

/** How the study of one opening was read. */
export const imported = signal<{ opening: number; name: string; report: ImportReport } | null>(null);
export const isImporting = signal(false);

let lastFailure: Notice | null = null;

/** A file may have been edited since its result was saved. */
async function confirmResult(study: Study, { plan, cost }: PlanResult): Promise<void> {
  if (!plan || !cost) return;
  const check = await pool.call("check", { study: { ...study, plan } }).catch(() => null);
  const costsTheSame =
    check && Math.abs(check.cost.total - cost.total) <= COST_TOLERANCE * Math.abs(cost.total);
  if (check?.status !== "feasible" || !costsTheSame)
    notify("The result saved in this file does not hold for its study. Run the search again.", {
      tone: "bad",
    });
}

async function adopt(name: string, { study, report, result: saved }: Opened): Promise<Study> {
  const result = saved === null ? null : await pool.call("saved_result", { saved }, { urgent: true });
  if (saved !== null && !result)
    notify("The result in this file cannot be shown. Run the study to get it again.");
  openStudy(await withPositions(pool, study), { result });
  keepOpenStudy(null);
  if (result) confirmResult(study, result).catch(notifyFailure);
  imported.value = { opening: opening.peek(), name, report };
  return study;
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

/** Several files are the tables of one network. */
export function openFiles(given: File[]): Promise<void> {
  return reporting(async () => {
    const file_names = given.map((file) => file.name);
    const [name, files] = [file_names.join(", "), await Promise.all(given.map(readFile))];
    const opened = await pool
      .call("open", { name, file_names }, { files, urgent: true })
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
    view = viewFor(
      await adopt("The link", await pool.call("open", { name: location.hash }, { urgent: true })),
    );
  });
  redirect(view);
}
