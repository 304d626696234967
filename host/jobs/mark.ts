/** Marks a batch of hand-ins. Every mark comes from a fresh check of the plan, never from the file. */

import type { Exercise, HandIn, Plan, Study, Verdict } from "#engine/types";
import { messageOf, Stopped } from "../errors.ts";
import type { Pool } from "../pool.ts";
import type { JobOptions } from "./job.ts";
import { runPlan } from "./plan.ts";

/** The plan that a variant's hand-ins are measured against. */
export interface Standard {
  plan: Plan;
  cost: number;
}

export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}

export interface MarkRow {
  file: string;
  student: string | null;
  variant: number | null;
  /** `refused` for a file that cannot be marked, `missing` for a student on the list with no file. */
  verdict: Verdict | "refused" | "missing";
  points: number | null;
  cost: number | null;
  best_cost: number | null;
  remark: string;
}

export interface MarkOptions extends JobOptions<{ done: number; total: number }> {
  /** The students in order of variant. */
  classList?: string[];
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
  const { study, benchmark } = await pool.call("variant", { exercise, variant }, { urgent: true });
  const findStandard = async (signal?: AbortSignal): Promise<Standard | null> => {
    if (benchmark.kind === "answer") return { plan: benchmark.plan, cost: benchmark.cost };
    // A proof runs against the clock, so with one the standard could differ from machine to machine.
    const { plan, cost } = await runPlan(
      pool,
      { ...study, search: benchmark.search },
      { signal, prove: false },
    );
    // A search cut short would set too low a standard.
    if (signal?.aborted) throw new Stopped();
    return plan && cost && { plan, cost: cost.total };
  };
  return { study, findStandard };
}

/** One row for each file, in order, then one for each listed student who handed in nothing. */
export async function markBatch(
  pool: Pool,
  exercise: Exercise,
  files: NamedFile[],
  { classList = [], signal, onProgress }: MarkOptions = {},
): Promise<MarkRow[]> {
  const bytes = files.map((file) => file.bytes);
  const submissions = await pool.call("receive", { exercise, class: classList }, { files: bytes, signal });
  const bestCosts = new Map<number, number | null>();

  async function mark({ variant, plan }: HandIn): Promise<Partial<MarkRow>> {
    if (!bestCosts.has(variant)) {
      const standard = await (await openVariant(pool, exercise, variant)).findStandard(signal);
      bestCosts.set(variant, standard?.cost ?? null);
    }
    const best_cost = bestCosts.get(variant) ?? null;
    try {
      const grade = await pool.call("grade", { exercise, variant, plan, best_cost }, { signal });
      const { verdict, points, feedback: remark } = grade;
      return { verdict, points, cost: grade.check.cost.total, best_cost, remark };
    } catch (error) {
      if (error instanceof Stopped) throw error;
      return { remark: `Its plan could not be checked. ${messageOf(error)}` };
    }
  }

  const rows: MarkRow[] = [];
  for (const [index, { hand_in: handIn, refusal }] of submissions.entries()) {
    onProgress?.({ done: index, total: files.length });
    const outcome = handIn && refusal === null ? await mark(handIn) : { remark: refusal ?? "" };
    const { student = null, variant = null } = handIn ?? {};
    rows.push({ ...UNMARKED, file: files[index]?.name ?? "", student, variant, ...outcome });
  }
  return [...rows.map((row) => noteRepeats(row, rows)), ...absentees(exercise, classList, rows)];
}

const UNMARKED: MarkRow = {
  file: "",
  student: null,
  variant: null,
  verdict: "refused",
  points: null,
  cost: null,
  best_cost: null,
  remark: "",
};

function plainName(name: string | null): string | undefined {
  return name?.trim().replace(/\s+/g, " ").toLowerCase();
}

/** Two files with one name, or on one numbered variant, are both marked: which counts is the lecturer's call. */
function noteRepeats(row: MarkRow, rows: MarkRow[]): MarkRow {
  if (row.points === null) return row;
  const others = rows.filter((other) => other !== row && other.points !== null);
  const namesake = others.find((other) => plainName(other.student) === plainName(row.student));
  if (namesake) return { ...row, remark: `${row.remark} The same student also handed in ${namesake.file}.` };
  const sharer = row.variant !== 0 && others.find((other) => other.variant === row.variant);
  return sharer ? { ...row, remark: `${row.remark} ${sharer.student} has the same variant.` } : row;
}

function absentees(exercise: Exercise, classList: string[], rows: MarkRow[]): MarkRow[] {
  const present = new Set(rows.map((row) => plainName(row.student)));
  return classList.flatMap((student, index): MarkRow[] => {
    const variant = exercise.variants > 0 ? index + 1 : 0;
    return student && !present.has(plainName(student))
      ? [{ ...UNMARKED, student, variant, verdict: "missing" }]
      : [];
  });
}

/** One name a line. A blank line inside the list keeps its variant unused. */
export function parseClassList(text: string): string[] {
  const names = text.trimEnd().split(/\r\n?|\n/);
  return text.trim() === "" ? [] : names.map((name) => name.trim());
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
      row.student,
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
