/** The contingency report, for today's grid beside the planned one. */

import type { ContingencyReport, ContingencyRow, ContingencyStatus, Study } from "#engine/types";
import { buildsNothing } from "../format.ts";
import type { Pool } from "../pool.ts";
import { hasContingencies } from "../security.ts";
import { withoutPlan } from "./opf.ts";

/** A side is null where its grid has no such contingency, as today's has none of a new corridor. */
export interface ContingencyPair {
  contingency: string;
  today: ContingencyRow | null;
  planned: ContingencyRow | null;
}

export interface ContingenciesResult {
  /** Of the planned grid, or of today's if the plan builds nothing. */
  summary: string;
  notes: string[];
  /** The same for today's grid, at the same demand. Null if the plan builds nothing. */
  without_plan: Omit<ContingencyReport, "rows"> | null;
  /** The most severe first. */
  rows: ContingencyPair[];
  elapsed_ms: number;
}

/** From the least severe to the most. */
const SEVERITY: ContingencyStatus[] = ["secure", "cured", "sheds", "unsolved", "fails"];

/** Rows are joined by name, so a name that a list repeats gains its place in the list. */
function withDistinctNames(study: Study): Study {
  const seen = new Set<string>();
  const contingency_list = study.criteria.contingency_list.map((own, index) => {
    const name = own.name.trim() || own.elements.join(" ");
    const isRepeated = seen.has(name);
    seen.add(name);
    return isRepeated ? { ...own, name: `${name} (${index + 1})` } : own;
  });
  return { ...study, criteria: { ...study.criteria, contingency_list } };
}

/** By the result with the plan, then by today's. Within those, the engine's order stands. */
function joined(today: ContingencyRow[], planned: ContingencyRow[]): ContingencyPair[] {
  const left = new Map(today.map((row) => [row.contingency, row]));
  const pairs = planned.map((row): ContingencyPair => {
    const own = left.get(row.contingency) ?? null;
    left.delete(row.contingency);
    return { contingency: row.contingency, today: own, planned: row };
  });
  const rank = (row: ContingencyRow | null): number => (row ? SEVERITY.indexOf(row.status) : -1);
  const rest = [...left].map(([contingency, row]) => ({ contingency, today: row, planned: null }));
  return [...pairs, ...rest].sort(
    (a, b) => rank(b.planned) - rank(a.planned) || rank(b.today ?? b.planned) - rank(a.today ?? a.planned),
  );
}

export async function runContingencies(
  pool: Pool,
  given: Study,
  { signal, urgent }: { signal?: AbortSignal | undefined; urgent?: boolean } = {},
): Promise<ContingenciesResult> {
  const [study, startedMs] = [withDistinctNames(given), performance.now()];
  const report = (study: Study): Promise<ContingencyReport> =>
    pool.call("contingency_report", { study }, { signal, urgent });
  const [own, today] = await Promise.all([
    report(study),
    buildsNothing(study.plan) ? null : report(withoutPlan(study)),
  ]);
  return {
    summary: own.summary,
    notes: own.notes,
    without_plan: today && { summary: today.summary, notes: today.notes },
    rows: today
      ? joined(today.rows, own.rows)
      : own.rows.map((row) => ({ contingency: row.contingency, today: row, planned: null })),
    elapsed_ms: performance.now() - startedMs,
  };
}

/** As a command or a script asks for it: a study with no contingencies is tried with each circuit out. */
export async function reportContingencies(
  pool: Pool,
  study: Study,
  signal?: AbortSignal,
): Promise<{ study: Study; result: ContingenciesResult }> {
  if (hasContingencies(study.criteria))
    return { study, result: await runContingencies(pool, study, { signal }) };
  const tried: Study = { ...study, criteria: { ...study.criteria, security: "circuit" } };
  const result = await runContingencies(pool, tried, { signal });
  const notes = ["The study names no contingencies, so each circuit is lost in turn.", ...result.notes];
  return { study: tried, result: { ...result, notes } };
}

/** Whether every contingency is shown to be survived, with the plan if there is one. */
export function survivesAll({ rows, without_plan }: ContingenciesResult): boolean {
  const own = rows.flatMap((pair) => (without_plan ? pair.planned : pair.today) ?? []);
  return own.length > 0 && own.every(({ status }) => status !== "fails" && status !== "unsolved");
}

/** Both grids' notes, each once. */
export function notesOf({
  notes,
  without_plan,
}: Pick<ContingenciesResult, "notes" | "without_plan">): string[] {
  const others = without_plan?.notes.filter((note) => !notes.includes(note)) ?? [];
  return [...notes, ...others.map((note) => `Without the plan: ${note}`)];
}
