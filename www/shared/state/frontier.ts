/** The frontier of the open study. It outlives edits and other views. */

import { computed, type ReadonlySignal, signal } from "@preact/signals";
import type { FrontierPoint, FrontierResult, Study } from "#engine/types";
import { runWorkflow } from "../../../host/driver.ts";
import { describeFrontierProgress } from "../../../host/jobs/frontier.ts";
import { pool } from "./engine.ts";
import { runJob } from "./job.ts";
import { notify } from "./notices.ts";
import { asksTheSame, opening, study } from "./study.ts";

/** A stopped frontier has dozens of plans to check, and shows only those that pass. */
const STOP_WAIT_MS = 10_000;

export interface Traced {
  /** As it was when the search began. */
  study: Study;
  result: FrontierResult;
}

const last = signal<(Traced & { opening: number }) | null>(null);
const found = signal<FrontierPoint[] | null>(null);

export const frontier: ReadonlySignal<Traced | null> = computed(() =>
  last.value?.opening === opening.value ? last.value : null,
);

/** While a search runs: its points so far, unchecked. */
export const livePoints: ReadonlySignal<FrontierPoint[] | null> = found;

/** Whether a frontier still answers the study. Weights and the trigger on show do not bear on that. */
export function stillAnswers({ study: then }: Traced, now: Study): boolean {
  const rules = ({ cascade, frontier }: Study): string =>
    JSON.stringify([
      { ...cascade, trip: "", threshold_mw: null },
      { ...frontier, weights: [] },
    ]);
  return asksTheSame(then, now) && rules(then) === rules(now);
}

export async function traceFrontier(): Promise<void> {
  const asked = { study: study.peek(), opening: opening.peek() };
  found.value = [];
  const result = await runJob("Tracing the frontier", ({ signal, report }) =>
    runWorkflow(
      pool,
      "frontier",
      { study: asked.study },
      {
        signal,
        stopWaitMs: STOP_WAIT_MS,
        onNotice: notify,
        onProgress(progress) {
          report({
            detail: describeFrontierProgress(progress),
            fraction: progress.cellsDone / progress.cells,
          });
          if (progress.points.length !== found.peek()?.length) found.value = progress.points;
        },
      },
    ),
  );
  if (result) last.value = { ...asked, result };
  found.value = null;
}
