/** The exercises that a lecturer has set from this browser. Marking needs them again, weeks later. */

import { signal } from "@preact/signals";
import type { Exercise } from "#engine/types";
import { notify } from "../../shared/state/notices.ts";
import { deleteDraft, loadDrafts, saveDraft } from "../../shared/storage/database.ts";

const PREFIX = "assignment ";

export interface Assignment {
  /** The moment it was made, in milliseconds. */
  id: number;
  exercise: Exercise;
  /** One name a line, in order of variant. It stays out of every link. */
  classList: string;
}

/** Oldest first. */
export const assignments = signal<Assignment[]>([]);

let loading: Promise<void> | undefined;

/** Reads them once. After that the list in memory leads, so that blocked storage empties nothing. */
export function loadAssignments(): Promise<void> {
  loading ??= loadDrafts<Assignment>(PREFIX).then((stored) => {
    assignments.value = stored;
  });
  return loading;
}

function warn(): void {
  notify("This browser is not saving your exercises. Download the exercise file to keep one.", {
    tone: "bad",
  });
}

export function keepAssignment(assignment: Assignment): void {
  const others = assignments.peek().filter(({ id }) => id !== assignment.id);
  assignments.value = [...others, assignment].sort((a, b) => a.id - b.id);
  saveDraft(PREFIX + assignment.id, assignment).catch(warn);
}

export function removeAssignment(assignment: Assignment): void {
  assignments.value = assignments.peek().filter(({ id }) => id !== assignment.id);
  deleteDraft(PREFIX + assignment.id).catch(warn);
  notify(`"${assignment.exercise.title}" was deleted.`, {
    action: { label: "Undo", run: () => keepAssignment(assignment) },
  });
}
