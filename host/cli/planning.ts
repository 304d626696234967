/** A search and a check as any command runs them: with progress on standard error, until Ctrl-C. */

import type { CheckResult, Completion, PlanProgress, Study, TestedPlan } from "#engine/types";
import { runWorkflow } from "../driver.ts";
import { duration, figure } from "../format.ts";
import { checkedShare } from "../jobs/plan.ts";
import type { Context } from "./command.ts";

const QUIET_MS = 500;

const PHASES: Record<PlanProgress["phase"], string> = {
  search: "Searching",
  proof: "Proving",
  check: "Checking",
};

export function describePaths({ done, total }: Completion): string {
  return `Testing: ${done} of ${total} fresh paths`;
}

function describeProgress(progress: PlanProgress): string {
  const { phase, best, lowerBound, evaluations, elapsedMs, pieces, freshPaths } = progress;
  if (freshPaths) return describePaths(freshPaths);
  const cost = best ? `best ${figure(best.cost.total, 3)}` : "no feasible plan yet";
  const bound = lowerBound === null ? "" : `, bound ${figure(lowerBound, 3)}`;
  const effort = `${figure(evaluations)} plans assessed, ${duration(elapsedMs)}`;
  return `${PHASES[phase]}${checkedShare(pieces)}: ${cost}${bound}, ${effort}`;
}

export function findPlan(
  study: Study,
  { pool, signal, progress, onNotice }: Context<object>,
  { freshPaths = false } = {},
): Promise<TestedPlan> {
  const onProgress = (now: PlanProgress): void => progress(describeProgress(now));
  return runWorkflow(pool, "plan", { study, fresh_paths: freshPaths }, { signal, onProgress, onNotice });
}

export function checkPlan(study: Study, { pool, signal, progress }: Context<object>): Promise<CheckResult> {
  const startedMs = performance.now();
  return runWorkflow(
    pool,
    "check",
    { study },
    {
      signal,
      onProgress(pieces) {
        const elapsedMs = performance.now() - startedMs;
        // Most checks are over at once, and then print nothing but their answer.
        if (elapsedMs > QUIET_MS) progress(`Checking${checkedShare(pieces)}: ${duration(elapsedMs)}`);
      },
    },
  );
}
