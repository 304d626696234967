/** A frontier's outlook and progress in words, for both hosts. */

import type { FrontierProgress } from "#engine/types";

const WORTH_SAYING_S = 5;

function roughly(seconds: number): string {
  return seconds < 95 ? `${Math.ceil(seconds / 10) * 10} s` : `${Math.round(seconds / 60)} min`;
}

/** Empty for a short wait, or an unknown one. */
export function describeOutlook(seconds: number | null): string {
  if (seconds === null || seconds < WORTH_SAYING_S) return "";
  return `The frontier will take roughly ${roughly(seconds)}. Stopping keeps the plans found so far.`;
}

export function describeFrontierProgress(progress: FrontierProgress): string {
  const { phase, cellsDone, cells, checksDone, checks, outlookS } = progress;
  if (phase === "cheapest") return `Searching for the cheapest plan. ${describeOutlook(outlookS)}`.trim();
  if (phase === "check") return `Checking every plan in full: ${checksDone} of ${checks}`;
  const left = progress.leftS === null ? "" : `, about ${roughly(progress.leftS)} to go`;
  return `Tracing the frontier: ${cellsDone} of ${cells} cells${left}`;
}
