/** The open study as files. Each has the plan of its current result, or else the plan made by hand. */

import type { Exported, ExportFormat, PlanResult, Study } from "#engine/types";
import { runWorkflow } from "../../../host/driver.ts";
import { pool } from "../state/engine.ts";
import { runJob } from "../state/job.ts";
import { notify } from "../state/notices.ts";
import { isCurrent, planned, study } from "../state/study.ts";
import { download, fileStem } from "./download.ts";

export function currentResult(): PlanResult | null {
  return isCurrent.value ? (planned.value?.result ?? null) : null;
}

export async function saveStudy(result: PlanResult | null = currentResult()): Promise<void> {
  const text = await pool.call(
    "save",
    { study: study.peek(), result: result ?? undefined },
    { urgent: true },
  );
  download(study.peek().name, "json", text);
}

function saveAll({ files, notes }: Exported): void {
  for (const { name, content, base64 } of files) {
    const dot = name.lastIndexOf(".");
    const bytes = base64 ? Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0)) : content;
    download(name.slice(0, dot), name.slice(dot + 1), bytes);
  }
  for (const note of notes) notify(note);
}

export async function saveNetwork(format: ExportFormat): Promise<void> {
  const result = currentResult();
  const found = result?.plan && result.check ? { plan: result.plan, check: result.check } : null;
  const expanded: Study = { ...study.peek(), plan: found?.plan ?? study.peek().plan };
  // MATLAB takes a case's name from its file, and allows only these letters in it.
  const name = fileStem(expanded.name)
    .replace(/[^a-z0-9]+/g, "_")
    .replace(/^(?![a-z])/, "case_");
  saveAll(
    await pool.call("export", { study: expanded, format, name, check: found?.check }, { urgent: true }),
  );
}

export async function saveTemplate(format: ExportFormat): Promise<void> {
  saveAll(await pool.call("template", { format }, { urgent: true }));
}

export async function saveReport(): Promise<void> {
  const subject = study.peek();
  const outcome =
    currentResult() ??
    (await runJob("Checking the plan", ({ signal, report }) =>
      runWorkflow(
        pool,
        "check",
        { study: subject },
        { signal, onProgress: ({ done, total }) => report({ fraction: done / total }) },
      ),
    ));
  if (!outcome) return;
  const { reportHtml } = await import("../report/report.tsx");
  download(`${subject.name} report`, "html", reportHtml(subject, outcome));
}
