/** Hand-ins on their way to be marked, and their marks as a table. */

import type { Completion, Exercise, MarkRow, Standard, Study } from "#engine/types";
import { forMarking, type Student } from "../classList.ts";
import { type JobOptions, runWorkflow } from "../driver.ts";
import type { Pool } from "../pool.ts";

export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}

export interface MarkOptions extends JobOptions<Completion> {
  /** Without any, every name is accepted on every variant. */
  students?: Student[];
  /** Leaves the class and repeated hand-ins to the `tally` command. */
  untallied?: boolean;
}

export const VERDICTS: Record<MarkRow["verdict"], string> = {
  solved: "Solved",
  costly: "Works, at a higher cost",
  fails: "Fails",
  refused: "Not marked",
  missing: "No hand-in",
};

/** A variant's study, and a way to get its standard, which may take a search. Null if none is found. */
export async function openVariant(
  pool: Pool,
  exercise: Exercise,
  variant: number,
): Promise<{ study: Study; findStandard(signal?: AbortSignal): Promise<Standard | null> }> {
  const { study } = await pool.call("variant", { exercise, variant }, { urgent: true });
  return {
    study,
    findStandard: (signal) => runWorkflow(pool, "standard", { exercise, variant }, { signal }),
  };
}

/** One row for each file, in order, then one for each listed student who handed in nothing. */
export function markBatch(
  pool: Pool,
  exercise: Exercise,
  files: NamedFile[],
  { students = [], untallied = false, ...options }: MarkOptions = {},
): Promise<MarkRow[]> {
  const request = { exercise, ...forMarking(students), untallied, names: files.map(({ name }) => name) };
  return runWorkflow(pool, "mark", request, { ...options, files: files.map(({ bytes }) => bytes) });
}

/** The table of marks, header first, as a spreadsheet or a terminal shows it. */
export function markTable(exercise: Exercise, rows: MarkRow[]): (string | number | null)[][] {
  const { cost_unit: unit } = exercise.study.network;
  const priced = (title: string): string => (unit ? `${title} (${unit})` : title);
  const rounded = (cost: number | null): number | null => (cost === null ? null : Number(cost.toFixed(3)));
  const mark = `Mark (of ${exercise.marking.out_of})`;
  return [
    ["Student", "Variant", mark, "Verdict", priced("Cost"), priced("Best"), "File", "Remark"],
    ...rows.map((row) => [
      row.listed_as ?? row.student,
      row.variant,
      row.points,
      VERDICTS[row.verdict],
      rounded(row.cost),
      rounded(row.best_cost),
      row.file,
      row.remark,
    ]),
  ];
}
