/** The exercises that a lecturer has set from this browser. Marking needs them again, weeks later. */

import { signal } from "@preact/signals";
import type { Exercise } from "#engine/types";
import { enrolled, highestVariant, readClass, type Student } from "../../../host/classList.ts";
import { notify } from "../../shared/state/notices.ts";
import { loadDraft, loadDrafts } from "../../shared/storage/database.ts";
import { changeDraft, onDraftChange } from "../../shared/storage/liveDrafts.ts";

const PREFIX = "assignment ";

export interface Assignment {
  /** The moment it was made, in milliseconds. */
  id: number;
  exercise: Exercise;
  /** They stay out of every link. */
  students: Student[];
}

/** Release 0.1 kept the class as text: one name a line, in order of variant. */
type Stored = Assignment | (Omit<Assignment, "students"> & { classList: string });

function upgraded(stored: Stored): Assignment {
  return "students" in stored
    ? stored
    : { id: stored.id, exercise: stored.exercise, students: readClass(stored.classList) };
}

/** Oldest first. */
export const assignments = signal<Assignment[]>([]);

/** A part that has not changed stays the same object, so that what was worked out from it stands. */
function show(id: number, next: Assignment | undefined): void {
  const before = assignments.peek().find((other) => other.id === id);
  const kept = <Part>(was: Part | undefined, now: Part): Part =>
    was && JSON.stringify(was) === JSON.stringify(now) ? was : now;
  const own = next && {
    id,
    exercise: kept(before?.exercise, next.exercise),
    students: kept(before?.students, next.students),
  };
  const others = assignments.peek().filter((other) => other !== before);
  assignments.value = [...others, ...(own ? [own] : [])].sort((a, b) => a.id - b.id);
}

let loading: Promise<void> | undefined;

/** Reads them once, and from then on follows what other tabs do to them. */
export function loadAssignments(): Promise<void> {
  loading ??= loadDrafts<Stored>(PREFIX).then((stored) => {
    assignments.value = stored.map(upgraded);
    onDraftChange(PREFIX, async (name) => {
      const draft = await loadDraft<Stored>(name);
      show(Number(name.slice(PREFIX.length)), draft && upgraded(draft));
    });
  });
  return loading;
}

export function warnUnsaved(): void {
  notify(
    "This browser is not saving your exercises and marks. Download the exercise, the class list and the marks to keep them.",
    { tone: "bad" },
  );
}

/** Changes that are shown but not yet stored. */
let unsettled = 0;
/** Assignments whose last change was refused by the store. What is shown of these leads. */
const unsaved = new Set<number>();

/** Shows a change at once, and applies it again to what is stored, which another tab may have changed. */
function change(id: number, edit: (before: Assignment | undefined) => Assignment | undefined): void {
  const shown = edit(assignments.peek().find((other) => other.id === id));
  show(id, shown);
  unsettled++;
  changeDraft<Stored>(PREFIX + id, (stored) =>
    stored && !unsaved.has(id) ? edit(upgraded(stored)) : shown,
  ).then(
    (stored) => {
      unsaved.delete(id);
      if (--unsettled === 0) show(id, stored && upgraded(stored));
    },
    () => {
      unsettled--;
      unsaved.add(id);
      warnUnsaved();
    },
  );
}

export function addAssignment(assignment: Assignment): void {
  change(assignment.id, () => assignment);
}

export function changeExercise(id: number, edit: (exercise: Exercise) => Exercise): void {
  change(id, (before) => before && { ...before, exercise: edit(before.exercise) });
}

/** An exercise with numbered variants gains as many more as the class needs. */
export function changeClass(id: number, edit: (students: Student[]) => Student[]): void {
  change(id, (before) => {
    if (!before) return undefined;
    const [students, { exercise }] = [edit(before.students), before];
    const variants = exercise.variants && Math.max(exercise.variants, highestVariant(enrolled(students)));
    return { id, students, exercise: { ...exercise, variants } };
  });
}

export function removeAssignment(id: number): void {
  change(id, () => undefined);
}
