/** The search or the full check behind a plan: from the history if it is there, and otherwise made afresh. */

import type { CheckResult, PlanResult, Study } from "#engine/types";
import { roughContingencyCount } from "../../../host/security.ts";
import { asksTheSame } from "../runs/differences.ts";
import { evidenceIn, keepsEvidence } from "../runs/findings.ts";
import type { Outcome, Run } from "../runs/record.ts";
import { answerTo, runningFor } from "../runs/shown.ts";
import { jobOf, keepAnswer, startRun } from "../runs/start.ts";
import { fetchOutcome, outcomeOf } from "../runs/store.ts";
import { pool } from "../state/engine.ts";
import type { Job } from "../state/job.ts";
import { type Answer, useAnswer } from "../state/useEngine.ts";
import { inputsOf, type Subject } from "./subject.ts";

export type Evidence = PlanResult | CheckResult;

/** Buses × outages × periods × stages up to which a check takes a second or two. */
const QUICK = { ac: 5e3, dc: 3e5, "dc-losses": 5e4 };

export function isQuickToCheck({ network, criteria, operation, physics }: Study): boolean {
  const outages = 1 + roughContingencyCount(criteria, network);
  const times =
    Math.max(operation.days.flatMap((day) => day.periods).length, 1) * Math.max(operation.stages.length, 1);
  return network.buses.length * outages * times <= QUICK[physics];
}

export function checkIn(evidence: Evidence | undefined): CheckResult | undefined {
  return evidence && ("check" in evidence ? (evidence.check ?? undefined) : evidence);
}

/** The run that has checked this plan in this very study. */
function witnessOf({ from }: Subject, study: Study): { run: Run; key: string } | undefined {
  const isOwn = from && keepsEvidence(from.run.kind) && from.kept.verdict !== "unchecked";
  if (isOwn && asksTheSame(inputsOf(from), study, "analysis")) return { run: from.run, key: from.kept.key };
  const run = answerTo("check", study);
  return run && { run, key: "1" };
}

function read(witness: { run: Run; key: string }, outcome: Outcome | null | undefined): Evidence | undefined {
  return outcome?.result ? evidenceIn(witness.run.kind, outcome.result, witness.key) : undefined;
}

/** For a view. `study` is the subject's, with any of the view's own settings. */
export function keptEvidence(
  subject: Subject,
  study = subject.study,
): { value?: Evidence | undefined; pending: boolean } {
  const witness = witnessOf(subject, study);
  const outcome = outcomeOf(witness?.run);
  return { value: witness && read(witness, outcome), pending: outcome === undefined };
}

export async function fetchEvidence(subject: Subject): Promise<Evidence | undefined> {
  const witness = witnessOf(subject, subject.study);
  return witness && read(witness, await fetchOutcome(witness.run));
}

/** Runs a check if none is kept. Undefined if that is stopped or fails. */
export async function needEvidence(subject: Subject): Promise<Evidence | undefined> {
  const kept = await fetchEvidence(subject);
  if (kept) return kept;
  const run = await startRun("check", subject.study, { about: subject.name });
  return (await fetchOutcome(run))?.result ?? undefined;
}

export interface FullCheck extends Answer<CheckResult> {
  /** Starts a check that is too long to run unasked. Null if none is needed. */
  start: (() => unknown) | null;
  job: Job | null;
  /** Adds it to the history. Null if it is there, or has no answer. */
  keep: (() => void) | null;
}

/** A subject's full check. Never that of the subject before, even while it is pending. */
export function useFullCheck(subject: Subject, study = subject.study): FullCheck {
  const kept = keptEvidence(subject, study);
  const [isNeeded, isQuick] = [!kept.pending && !kept.value, isQuickToCheck(study)];
  // An urgent call need not wait behind a search.
  const quick = useAnswer(
    isNeeded && isQuick ? (signal) => pool.call("check", { study }, { signal, urgent: true }) : null,
    [study],
  );
  const fresh = quick.pending ? undefined : quick.value;
  return {
    value: checkIn(kept.value) ?? fresh,
    error: quick.error,
    pending: kept.pending || quick.pending,
    start: isNeeded && !isQuick ? () => startRun("check", study, { about: subject.name }) : null,
    job: jobOf(runningFor("check", study)),
    keep: fresh ? () => keepAnswer("check", study, fresh, subject.name) : null,
  };
}
