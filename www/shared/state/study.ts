/** The open study, the settings that views keep apart from it, and the steps that Undo takes back. */

import { computed, type ReadonlySignal, signal } from "@preact/signals";
import type { Plan, PlanResult, Study } from "#engine/types";
import { newId } from "./ids.ts";
import { type Changes, withValue } from "./path.ts";

const MOST_UNDOS = 200;

/** A search's result, with the study that it answers. */
export interface Planned {
  study: Study;
  result: PlanResult;
}

/** By view: where its request departs from the study. */
export type ViewSettings = Record<string, Changes>;

/** The plan that analyses, reports and exports are about. */
export interface SubjectChoice {
  ref: string;
  /** Whether it is built on the study as that is now, and not on the inputs of its run. */
  onStudy?: boolean;
}

export interface Version {
  study: Study;
  builtin: string | null;
  views: ViewSettings;
}

/** One study, from when it is opened. Undo never leaves it. */
export interface Opening {
  number: number;
  id: string;
  past: Version[];
  present: Version;
  future: Version[];
  subject: SubjectChoice | null;
}

const open = signal<Opening | null>(null);
let openings = 0;

export const NO_PLAN: Plan = {
  circuits: [],
  reactive: [],
  compensation: [],
  storage: [],
  units: [],
  limiters: [],
};

export function currentOpening(): Opening {
  if (!open.value) throw new Error("No study is open yet.");
  return open.value;
}

/** False only while the areas start. */
export const isOpen: ReadonlySignal<boolean> = computed(() => open.value !== null);

export const study: ReadonlySignal<Study> = computed(() => currentOpening().present.study);

/** What the open study's runs are filed under. It outlives edits and visits. */
export const studyId: ReadonlySignal<string> = computed(() => open.value?.id ?? "");

/** Changes when another study is opened, and not when this one is edited. */
export const opening: ReadonlySignal<number> = computed(() => open.value?.number ?? 0);

/** The built-in that is open, until it is edited. */
export const builtin: ReadonlySignal<string | null> = computed(() => open.value?.present.builtin ?? null);

export const viewSettings: ReadonlySignal<ViewSettings> = computed(() => currentOpening().present.views);

/** Null leaves the choice to the page. */
export const subjectChoice: ReadonlySignal<SubjectChoice | null> = computed(
  () => open.value?.subject ?? null,
);

export const canUndo: ReadonlySignal<boolean> = computed(() => (open.value?.past.length ?? 0) > 0);
export const canRedo: ReadonlySignal<boolean> = computed(() => (open.value?.future.length ?? 0) > 0);

export function openStudy(
  opened: Study,
  from: { id?: string; builtin?: string | null; views?: ViewSettings; subject?: SubjectChoice | null } = {},
): void {
  const { id = newId(), builtin = null, views = {}, subject = null } = from;
  const present = { study: opened, builtin, views };
  open.value = { number: ++openings, id, past: [], present, future: [], subject };
}

/** Goes back to a study as it was left. */
export function returnTo(left: Opening): void {
  open.value = left;
}

function update(change: (opening: Opening) => Partial<Opening> | false | undefined): void {
  const before = open.peek();
  const changed = before && change(before);
  if (before && changed) open.value = { ...before, ...changed };
}

/** One step for Undo. `change` returns what is new, and leaves the old as it is. */
export function editVersion(change: (version: Version) => Partial<Version>): void {
  update(({ past, present }) => {
    const next = { ...present, ...change(present) };
    if (next.study === present.study && next.views === present.views) return false;
    if (next.study !== present.study) next.builtin = null;
    return { past: [...past, present].slice(-MOST_UNDOS), present: next, future: [] };
  });
}

export function editStudy(change: (study: Study) => Study): void {
  editVersion(({ study }) => ({ study: change(study) }));
}

/** Sets one field, such as `criteria.budget` or `network.buses.3.pd_mw`. */
export function setField(path: string, value: unknown): void {
  editStudy((before) => withValue(before, path, value));
}

export function chooseSubject(subject: SubjectChoice | null): void {
  update(() => ({ subject }));
}

export function undo(): void {
  update(({ past, present, future }) => {
    const previous = past.at(-1);
    return previous && { past: past.slice(0, -1), present: previous, future: [present, ...future] };
  });
}

export function redo(): void {
  update(
    ({ past, present, future: [next, ...later] }) =>
      next && { past: [...past, present], present: next, future: later },
  );
}
