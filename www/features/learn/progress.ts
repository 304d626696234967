/** A student's work on each exercise, kept in this browser. */

import { useEffect, useState } from "preact/hooks";
import type { Plan } from "#engine/types";
import { notify } from "../../shared/state/notices.ts";
import { loadDraft, loadDrafts } from "../../shared/storage/database.ts";
import { changeDraft, onDraftChange } from "../../shared/storage/liveDrafts.ts";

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
  /** Whether it was ever solved before the answer was shown. */
  solved: boolean;
  answerShown: boolean;
}

const FRESH: Progress = {
  plan: null,
  student: "",
  hintsShown: 0,
  runs: [],
  solved: false,
  answerShown: false,
};

/** An exercise that came by link, as this browser last saw it. */
export interface Visit {
  title: string;
  packed: string;
  variant: number;
  savedAs: string;
  openedAt: number;
}

const VISITS = "visit ";

/** `source` is a built-in exercise's name, or the fingerprint of a link's, which a new hint or title leaves as it is. */
export function progressName(source: string, variant: number): string {
  return `exercise ${variant} ${source}`;
}

/** `formerly` is where release 0.1 kept the same work: under the whole text of its link. */
export async function loadProgress(name: string, formerly = name): Promise<Progress> {
  return { ...FRESH, ...((await loadDraft<Progress>(name)) ?? (await loadDraft<Progress>(formerly))) };
}

export function loadVisit(fingerprint: string): Promise<Visit | undefined> {
  return loadDraft(VISITS + fingerprint);
}

/** The latest first. */
export async function loadVisits(): Promise<Visit[]> {
  return (await loadDrafts<Visit>(VISITS)).sort((a, b) => b.openedAt - a.openedAt);
}

export async function keepVisit(fingerprint: string, visit: Visit): Promise<void> {
  await changeDraft(VISITS + fingerprint, () => visit).catch(warn);
}

let warned = false;

function warn(): void {
  if (!warned)
    notify("This browser is not saving your work. Download your hand-in before you leave.", { tone: "bad" });
  warned = true;
}

/** A link followed again opens a second tab. Each writes only what it changes, and shows what the other does. */
export function useProgress(name: string, loaded: Progress): [Progress, (change: Partial<Progress>) => void] {
  const [progress, setProgress] = useState(loaded);
  useEffect(
    () => onDraftChange(name, async (changed) => changed === name && setProgress(await loadProgress(name))),
    [name],
  );
  const update = (change: Partial<Progress>): void => {
    setProgress((before) => ({ ...before, ...change }));
    // Once a write has failed, what is stored is behind what is shown.
    changeDraft<Progress>(name, (stored) => ({ ...progress, ...(!warned && stored), ...change })).catch(warn);
  };
  return [progress, update];
}
