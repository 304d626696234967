/** Follows the open study's runs in other tabs, and takes over any whose tab has gone. */

import { effect, untracked } from "@preact/signals";
import { ENGINE_BUILD } from "../../../host/browser/pool.ts";
import { pool } from "../state/engine.ts";
import { notifyFailure } from "../state/notices.ts";
import { studyId } from "../state/study.ts";
import { HAS_LOCKS, whileHolding } from "../storage/locks.ts";
import { onNews } from "../storage/news.ts";
import { readCheckpoint, readOutcome } from "../storage/runs.ts";
import { allSaved } from "../storage/writer.ts";
import { findingsOf } from "./findings.ts";
import type { Outcome, Run } from "./record.ts";
import { carryOut, live } from "./start.ts";
import { forgetOthers, keep, ownRuns, refresh, runs, show } from "./store.ts";

/** Without locks, a run that has stored nothing for this long is taken to be dead. */
const SILENCE_MS = 15_000;

const watched = new Set<string>();

/** Version 1 of the database kept a search's trials, and no journal. */
async function concludeTrials(run: Run): Promise<Outcome<"plan"> | undefined> {
  const trials = (await readOutcome(run))?.trials;
  if (!trials?.length) return undefined;
  const result = await pool.call("conclude", { study: run.inputs, trials }, { urgent: true });
  const elapsed_ms = Math.max(...trials.map((trial) => trial.elapsed_ms));
  return { result: { ...result, ending: "stopped", elapsed_ms }, trials };
}

/** Gives an interrupted run the result that Stop would have given. */
async function sumUp(run: Run): Promise<void> {
  const resume = run.build === ENGINE_BUILD ? await readCheckpoint(run) : undefined;
  if (resume) return void (await carryOut(run, { resume, sumsUp: true }));
  const outcome = await concludeTrials(run).catch(() => undefined);
  const findings = outcome?.result
    ? findingsOf("plan", outcome.result, run.inputs)
    : { summary: "It was cut short before it had an answer." };
  const ended: Run = { ...run, ...findings, status: "interrupted", resumable: false };
  await keep(ended, outcome);
  show(ended, outcome);
}

/** The lock comes free when the run ends or its tab dies. The database says which it was. */
async function watch({ id, study }: Run): Promise<void> {
  const stillRunning = async (): Promise<Run | undefined> => {
    const run = (await refresh(study)).find((run) => run.id === id);
    return run?.status === "running" && study === studyId.peek() ? run : undefined;
  };
  await whileHolding(id, async () => {
    let run = await stillRunning();
    while (run && !HAS_LOCKS && Date.now() - run.savedAt < SILENCE_MS) {
      await new Promise((resolve) => setTimeout(resolve, SILENCE_MS / 3));
      run = await stillRunning();
    }
    if (run) await sumUp(run);
    await allSaved();
  });
}

export function followRuns(): void {
  onNews(({ study, stop }) => {
    if (stop) live.peek().get(stop)?.stop();
    else if (study === studyId.peek()) refresh(study).catch(() => {});
  });
  effect(() => {
    if (!studyId.value) return;
    untracked(forgetOthers);
    refresh(studyId.value).catch(() => {});
  });
  effect(() => {
    for (const run of runs.value) {
      if (run.status !== "running" || ownRuns.has(run.id) || watched.has(run.id)) continue;
      watched.add(run.id);
      untracked(() => watch(run))
        .catch(notifyFailure)
        .finally(() => watched.delete(run.id));
    }
  });
}
