import { type ReadonlySignal, signal } from "@preact/signals";
import type { PlanProgress, PlanResult, Study, TrialResult } from "#engine/types";
import { checkedShare, runPlan } from "../../../host/jobs/plan.ts";
import { counted, money } from "../format.ts";
import { pool } from "./engine.ts";
import { runJob } from "./job.ts";
import { notify } from "./notices.ts";
import { keepResult, opening, study } from "./study.ts";

/** However many workers report, the page is redrawn no more often than this. */
const REDRAW_MS = 160;

const PHASES: Record<PlanProgress["phase"], string> = {
  search: "Searching",
  proof: "Proving that nothing is cheaper",
  check: "Checking the plan in full",
};

export interface Search {
  study: Study;
  /** Null until the first report. */
  progress: PlanProgress | null;
}

const current = signal<Search | null>(null);

/** The search under way, with its best plan so far. */
export const search: ReadonlySignal<Search | null> = current;

/** Every trial of a result that was found on this visit. A result itself keeps the winner's curve alone. */
export const trialsBehind = new WeakMap<PlanResult, TrialResult[]>();

function describe({ phase, pieces, evaluations, best }: PlanProgress, { network }: Study): string {
  const parts = [PHASES[phase] + checkedShare(pieces), `${counted(evaluations, "plan")} tried`];
  return [...parts, ...(best ? [`best ${money(best.cost.total, network)}`] : [])].join(" · ");
}

/** Runs a search on any study as the page's job. Stopped, it gives the best plan so far. */
export function searchFor(subject: Study): Promise<PlanResult | undefined> {
  return runJob("Finding a plan", async ({ signal, report }) => {
    let shown: Search = { study: subject, progress: null };
    let latest = shown.progress;
    current.value = shown;
    const timer = setInterval(() => {
      if (!latest || latest === shown.progress || current.peek() !== shown) return;
      shown = { study: subject, progress: latest };
      current.value = shown;
      report({ detail: describe(latest, subject) });
    }, REDRAW_MS);
    try {
      const result = await runPlan(pool, subject, {
        signal,
        onNotice: notify,
        onProgress: (progress) => (latest = progress),
      });
      if (latest) trialsBehind.set(result, latest.trials);
      return result;
    } finally {
      clearInterval(timer);
      if (current.peek() === shown) current.value = null;
    }
  });
}

/** Plans the open study, and keeps the result with it. */
export async function findPlan(): Promise<void> {
  const [subject, forOpening] = [study.peek(), opening.peek()];
  const result = await searchFor(subject);
  if (result) keepResult({ study: subject, result }, forOpening);
}
