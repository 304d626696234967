/** The open study, its result, and their history. Opening another study can be undone like any edit. */

import { computed, type ReadonlySignal, signal } from "@preact/signals";
import type { Plan, PlanResult, Study } from "#engine/types";
import { withValue } from "./path.ts";

const MOST_UNDOS = 200;

/** A result, with the study as it was when the search began. */
export interface Planned {
  study: Study;
  result: PlanResult;
}

interface Version {
  study: Study;
  planned: Planned | null;
  opening: number;
  builtin: string | null;
}

interface History {
  past: Version[];
  present: Version | null;
  future: Version[];
}

const history = signal<History>({ past: [], present: null, future: [] });
let openings = 0;

export const NO_PLAN: Plan = {
  circuits: [],
  reactive: [],
  compensation: [],
  storage: [],
  units: [],
  limiters: [],
};

/** False only while the areas start. */
export const isOpen: ReadonlySignal<boolean> = computed(() => history.value.present !== null);

export const study: ReadonlySignal<Study> = computed(() => {
  if (!history.value.present) throw new Error("No study is open yet.");
  return history.value.present.study;
});

/** Changes when another study is opened, and not when this one is edited. */
export const opening: ReadonlySignal<number> = computed(() => history.value.present?.opening ?? 0);

/** The name of the built-in that is open, until it is edited. */
export const builtin: ReadonlySignal<string | null> = computed(() => history.value.present?.builtin ?? null);

/** The last search's result. It outlives edits; `isCurrent` says whether it still answers the study. */
export const planned: ReadonlySignal<Planned | null> = computed(() => history.value.present?.planned ?? null);

export const isCurrent: ReadonlySignal<boolean> = computed(
  () => planned.value !== null && asksTheSame(planned.value.study, study.value),
);

export const canUndo: ReadonlySignal<boolean> = computed(() => history.value.past.length > 0);
export const canRedo: ReadonlySignal<boolean> = computed(() => history.value.future.length > 0);

/** Whether two studies pose one planning problem. Edits share what they leave alone, so identity tells. */
export function asksTheSame(a: Study, b: Study): boolean {
  const parts = [
    "network",
    "physics",
    "equipment",
    "operation",
    "criteria",
    "economics",
    "search",
    "forecast",
  ] as const;
  // The trigger on show, and what counts as a large blackout, bear on no plan.
  const rules = ({ cascade }: Study): string => JSON.stringify({ ...cascade, trip: "", threshold_mw: null });
  return parts.every((part) => a[part] === b[part]) && rules(a) === rules(b);
}

function advance(next: Version): void {
  const { past, present } = history.peek();
  history.value = { past: present ? [...past, present].slice(-MOST_UNDOS) : past, present: next, future: [] };
}

export function openStudy(opened: Study, from: { result?: PlanResult | null; builtin?: string } = {}): void {
  advance({
    study: opened,
    planned: from.result ? { study: opened, result: from.result } : null,
    opening: ++openings,
    builtin: from.builtin ?? null,
  });
}

/** One step of the history. `change` returns a new study and leaves the old one as it is. */
export function editStudy(change: (study: Study) => Study): void {
  const { present } = history.peek();
  const changed = present && change(present.study);
  if (present && changed && changed !== present.study) advance({ ...present, study: changed, builtin: null });
}

/** Sets one field, such as `criteria.budget` or `network.buses.3.pd_mw`. */
export function setField(path: string, value: unknown): void {
  editStudy((before) => withValue(before, path, value));
}

/** Gives a result to the study it was found for, even if another has been opened since. */
export function keepResult(found: Planned, forOpening: number = opening.peek()): void {
  const { past, present, future } = history.peek();
  const give = (version: Version): Version =>
    version.opening === forOpening && (version === present || version.study === found.study)
      ? { ...version, planned: found }
      : version;
  history.value = { past: past.map(give), present: present && give(present), future: future.map(give) };
}

export function undo(): void {
  const { past, present, future } = history.peek();
  const previous = past.at(-1);
  if (previous && present)
    history.value = { past: past.slice(0, -1), present: previous, future: [present, ...future] };
}

export function redo(): void {
  const { past, present, future } = history.peek();
  const [next, ...later] = future;
  if (next && present) history.value = { past: [...past, present], present: next, future: later };
}
