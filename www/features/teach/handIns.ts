/** The files that students have handed in, with their marks. Each is a draft of its own, so batches and tabs add up. */

import { signal } from "@preact/signals";
import type { Exercise, MarkRow } from "#engine/types";
import { markBatch, type NamedFile } from "../../../host/jobs/mark.ts";
import { pool } from "../../shared/state/engine.ts";
import { loadDraft, loadDrafts } from "../../shared/storage/database.ts";
import { changeDraft, onDraftChange } from "../../shared/storage/liveDrafts.ts";
import { warnUnsaved } from "./assignments.ts";

const PREFIX = "hand-in ";

export interface Received extends NamedFile {
  /** The name of its draft. The same file, dropped again, has the same one. */
  key: string;
  assignment: number;
  /** When its batch came, and its place in that. */
  order: [ms: number, index: number];
  /** Without regard to the class list, which may change. */
  row: MarkRow;
  /** All that the mark rests on. Null until it is marked. */
  basis: string | null;
}

/** In the order they came. */
export const received = signal<Received[]>([]);

function show(key: string, file: Received | undefined): void {
  const all = [...received.peek().filter((other) => other.key !== key), ...(file ? [file] : [])];
  received.value = all.sort((a, b) => a.order[0] - b.order[0] || a.order[1] - b.order[1]);
}

let loading: Promise<void> | undefined;

export function loadHandIns(): Promise<void> {
  loading ??= loadDrafts<Received>(PREFIX).then((stored) => {
    for (const file of stored) show(file.key, file);
    onDraftChange(PREFIX, async (key) => show(key, await loadDraft<Received>(key)));
  });
  return loading;
}

export async function keepHandIn(file: Received): Promise<void> {
  show(file.key, file);
  await changeDraft(file.key, () => file).catch(warnUnsaved);
}

export function removeHandIn({ key }: Received): void {
  show(key, undefined);
  changeDraft(key, () => undefined).catch(warnUnsaved);
}

function keyOf(assignment: number, { name, bytes }: NamedFile): string {
  // The 32-bit Fowler-Noll-Vo hash. The browser's own digests need a secure origin.
  const hash = bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 0x1000193), 0x811c9dc5);
  return `${PREFIX}${assignment} ${bytes.length} ${hash} ${name}`;
}

/** Says of a row what its mark rests on. A new hint or another student changes no mark, but may change a refusal. */
export async function basisOf(exercise: Exercise): Promise<(row: MarkRow) => string> {
  const { marking, answer, variants, title, study } = exercise;
  const figures = await pool.call("fingerprint", { exercise, variant: 0 }, { urgent: true });
  const common = [figures, marking, answer, variants > 0, study.search.time_limit_s];
  return ({ points }) => JSON.stringify(points === null ? [common, variants, title] : common);
}

/** The row of a file that has no mark as the exercise now stands. */
export function unmarked(
  { file, student, variant }: Pick<MarkRow, "file" | "student" | "variant">,
  remark: string,
): MarkRow {
  const none = { points: null, cost: null, best_cost: null, listed_as: null };
  return { ...none, file, student, variant, verdict: "refused", remark };
}

/** Keeps the files that are new, not yet marked. Returns how many were here already. */
export async function receive(assignment: number, exercise: Exercise, files: NamedFile[]): Promise<number> {
  const fresh = files.filter((file) => received.peek().every(({ key }) => key !== keyOf(assignment, file)));
  const read = await pool.call(
    "receive",
    { exercise, class: [] },
    { files: fresh.map(({ bytes }) => bytes) },
  );
  const now = Date.now();
  const keep = (file: NamedFile, index: number): Promise<void> => {
    const { student = null, variant = null } = read[index]?.hand_in ?? {};
    const row = unmarked({ file: file.name, student, variant }, "It is waiting to be marked.");
    return keepHandIn({
      ...file,
      key: keyOf(assignment, file),
      assignment,
      order: [now, index],
      row,
      basis: null,
    });
  };
  await Promise.all(fresh.map(keep));
  return files.length - fresh.length;
}

/** Marks the files that have no current mark, and keeps each variant's marks as they come. */
export async function markWaiting(
  assignment: number,
  exercise: Exercise,
  signal: AbortSignal,
  onProgress: (done: number, total: number) => void,
): Promise<void> {
  const basis = await basisOf(exercise);
  const waiting = received
    .peek()
    .filter((file) => file.assignment === assignment && file.basis !== basis(file.row));
  let before = 0;
  for (const variant of new Set(waiting.map(({ row }) => row.variant))) {
    const files = waiting.filter(({ row }) => row.variant === variant);
    const rows = await markBatch(pool, exercise, files, {
      signal,
      untallied: true,
      onProgress: ({ done }) => onProgress(before + done, waiting.length),
    });
    const marked = rows.flatMap((row, index) => {
      const file = received.peek().find(({ key }) => key === files[index]?.key);
      return file ? { ...file, row, basis: basis(row) } : [];
    });
    await Promise.all(marked.map(keepHandIn));
    before += files.length;
  }
}
