/** The open study as a file, and any of its plans as a report or a network. */

import type { Exported, ExportFormat, Study } from "#engine/types";
import { hasContingencies } from "../../../host/security.ts";
import { checkIn, fetchEvidence, needEvidence } from "../plan/evidence.ts";
import { type Subject, subject, TODAY } from "../plan/subject.ts";
import { needContingencies } from "../security/useContingencies.ts";
import { pool } from "../state/engine.ts";
import { notify } from "../state/notices.ts";
import { NO_PLAN, study } from "../state/study.ts";
import { download, fileStem } from "./download.ts";

export async function saveStudy(saved: Study = study.peek(), result?: unknown): Promise<void> {
  download(saved.name, "json", await pool.call("save", { study: saved, result }, { urgent: true }));
}

/** A search's plan is saved as its result, with the inputs of that search. Any other becomes the study's own plan. */
export async function saveWithPlan(about: Subject = subject.peek()): Promise<void> {
  const evidence = await fetchEvidence(about);
  if (!about.from || !evidence || !("check" in evidence)) return saveStudy(about.study);
  const plan = about.differences.length > 0 ? NO_PLAN : study.peek().plan;
  await saveStudy({ ...about.study, search: about.from.run.inputs.search, plan }, evidence);
}

function saveAll({ files, notes }: Exported): void {
  for (const { name, content, base64 } of files) {
    const dot = name.lastIndexOf(".");
    const bytes = base64 ? Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0)) : content;
    download(name.slice(0, dot), name.slice(dot + 1), bytes);
  }
  for (const note of notes) notify(note);
}

export async function saveNetwork(format: ExportFormat, about: Subject = subject.peek()): Promise<void> {
  const check = about.ref === TODAY.ref ? undefined : checkIn(await needEvidence(about));
  if (!check && about.ref !== TODAY.ref) return;
  // MATLAB takes a case's name from its file, and allows only these letters in it.
  const name = fileStem(about.study.name)
    .replace(/[^a-z0-9]+/g, "_")
    .replace(/^(?![a-z])/, "case_");
  saveAll(await pool.call("export", { study: about.study, format, name, check }, { urgent: true }));
}

export async function saveTemplate(format: ExportFormat): Promise<void> {
  saveAll(await pool.call("template", { format }, { urgent: true }));
}

export async function saveReport(about: Subject = subject.peek()): Promise<void> {
  const outcome = await needEvidence(about);
  if (!outcome) return;
  const plan = checkIn(outcome)?.plan ?? NO_PLAN;
  const bill = await pool.call("bill", { study: { ...about.study, plan } }, { urgent: true });
  const assumptions = await pool.call("assumptions", { study: about.study }, { urgent: true });
  const { criteria } = about.study;
  const inForce = await pool.call("rules_in_force", { criteria }, { urgent: true });
  const contingencies =
    outcome.plan && hasContingencies(criteria) ? await needContingencies(about.study, about.name) : undefined;
  const { reportHtml } = await import("../report/report.tsx");
  download(
    `${about.study.name} report`,
    "html",
    reportHtml({ ...about.study, assumptions }, outcome, { bill, inForce, contingencies, about: about.name }),
  );
}
