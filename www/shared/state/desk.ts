/** What the header names, and what Undo and Redo act on: the open study, unless a view has work of its own. */

import { computed, type ReadonlySignal, signal } from "@preact/signals";
import { canRedo, canUndo, redo, study, undo } from "./study.ts";

export interface Desk {
  name: string;
  /** Null while there is no step to take. */
  undo: (() => void) | null;
  redo: (() => void) | null;
}

/** Set by a view, such as an exercise, for as long as it is shown. */
export const ownWork = signal<Desk | null>(null);

export const desk: ReadonlySignal<Desk> = computed(
  () =>
    ownWork.value ?? {
      name: study.value.name,
      undo: canUndo.value ? undo : null,
      redo: canRedo.value ? redo : null,
    },
);
