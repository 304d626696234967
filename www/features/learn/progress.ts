/** A student's work on each exercise, kept in this browser. */

import { useState } from "preact/hooks";
import type { Plan } from "#engine/types";
import { notify } from "../../shared/state/notices.ts";
import { loadDraft, saveDraft } from "../../shared/storage/database.ts";

/** One run of an exercise's search method. The plan is null if it found none. */
export interface Run {
  seed: number;
  found: { plan: Plan; cost: number } | null;
}

export interface Progress {
  /** Null until the student changes the plan that the exercise starts from. */
  plan: Plan | null;
  student: string;
  hintsShown: number;
  runs: Run[];
  /** Whether it has ever been solved. */
  solved: boolean;
}

const FRESH: Progress = { plan: null, student: "", hintsShown: 0, runs: [], solved: false };

/** `source` is an exercise's name, or the packed exercise of a link. */
export function progressName(source: string, variant: number): string {
  return `exercise ${variant} ${source}`;
}

export async function loadProgress(name: string): Promise<Progress> {
  return { ...FRESH, ...(await loadDraft<Progress>(name)) };
}

let warned = false;

function warn(): void {
  if (!warned)
    notify("This browser is not saving your work. Download your hand-in before you leave.", { tone: "bad" });
  warned = true;
}

export function useProgress(name: string, loaded: Progress): [Progress, (change: Partial<Progress>) => void] {
  const [progress, setProgress] = useState(loaded);
  const update = (change: Partial<Progress>): void =>
    setProgress((before) => {
      const after = { ...before, ...change };
      saveDraft(name, after).catch(warn);
      return after;
    });
  return [progress, update];
}
