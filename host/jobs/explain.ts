/** Says what each item of a plan is for, by checking the plan without it. */

import type { CheckResult, Network, Plan, StateReport, Study, Violation } from "#engine/types";
import { figure, type PlanRow, planRows } from "../format.ts";
import type { Pool } from "../pool.ts";
import { inLanes, type JobOptions } from "./job.ts";

const KINDS = ["circuits", "compensation", "reactive", "storage", "units", "limiters"] as const;

export interface PlanItem extends PlanRow {
  kind: keyof Plan;
  /** Its place in the plan's list of that kind. */
  index: number;
}

export interface Reason {
  item: PlanItem;
  /** The plan less the item. Of several circuits or units in one place, one is taken away. */
  without: Plan;
  /** Whether that plan fails. */
  needed: boolean;
  /** How much cheaper that plan is. Negative if the item saves more than it costs. */
  saving: number;
  /** The worst that then happens, and the state in which it does. */
  violation: Violation | null;
  state: StateReport | null;
  failed_states: number;
  sentence: string;
}

export interface Explanation {
  check: CheckResult;
  /** Empty if the plan fails even with every item. */
  reasons: Reason[];
}

export function itemsOf(plan: Plan, network: Network): PlanItem[] {
  const none = Object.fromEntries(KINDS.map((kind) => [kind, []])) as Record<keyof Plan, never[]>;
  const items = KINDS.flatMap((kind) =>
    plan[kind].flatMap((entry, index) =>
      planRows({ ...none, [kind]: [entry] }, network).map((row) => ({ ...row, kind, index })),
    ),
  );
  return items.sort((a, b) => a.stage - b.stage);
}

/** What stands on a corridor goes with its last circuit. */
function withoutOrphans(plan: Plan, network: Network): Plan {
  const hasCircuit = ({ corridor, stage }: { corridor: number | null; stage: number }): boolean =>
    corridor === null ||
    network.corridors[corridor]?.existing !== 0 ||
    plan.circuits.some((circuits) => circuits.corridor === corridor && circuits.stage <= stage);
  return {
    ...plan,
    compensation: plan.compensation.filter(hasCircuit),
    limiters: plan.limiters.filter(hasCircuit),
  };
}

function remove(plan: Plan, { kind, index }: PlanItem, network: Network): Plan {
  const left = plan[kind].flatMap((entry, at): object[] => {
    if (at !== index) return [entry];
    return "count" in entry && entry.count > 1 ? [{ ...entry, count: entry.count - 1 }] : [];
  });
  return withoutOrphans({ ...plan, [kind]: left }, network);
}

/** A check would size reactive sources and limiters for a plan that lists none, so they are taken off offer. */
function exactly(study: Study, plan: Plan): Study {
  const reactive = plan.reactive.length > 0 ? study.equipment.reactive : null;
  const limiters = plan.limiters.length > 0 ? study.equipment.limiters : null;
  return { ...study, plan, equipment: { ...study.equipment, reactive, limiters } };
}

/** A failure of the intact grid says most, and unserved load more than a broken limit. */
export function worstViolation(violations: Violation[]): Violation | null {
  const preferring = (list: Violation[], wanted: (violation: Violation) => boolean): Violation[] =>
    list.some(wanted) ? list.filter(wanted) : list;
  const solved = preferring(violations, ({ kind }) => kind !== "unsolved");
  const intact = preferring(solved, ({ state, outage }) => state !== null && outage === null);
  const grave = preferring(intact, ({ kind }) => kind === "shed");
  const alike = grave.filter(({ kind }) => kind === grave[0]?.kind);
  return alike.reduce<Violation | null>(
    (worst, next) => (worst && worst.amount >= next.amount ? worst : next),
    null,
  );
}

function reasonFrom(item: PlanItem, whole: CheckResult, lesser: CheckResult, unit: string): Reason {
  const violation = worstViolation(lesser.violations);
  const failed = lesser.states.filter((state) => !state.feasible).length;
  const saving = whole.cost.total - lesser.cost.total;
  const change = `${figure(Math.abs(saving))} ${unit}`.trim();
  const others = failed > 1 ? ` In all, ${failed} of ${lesser.states.length} states fail.` : "";
  return {
    item,
    without: lesser.plan,
    needed: lesser.status === "violated",
    saving,
    violation,
    state: lesser.states[violation?.state ?? 0] ?? null,
    failed_states: failed,
    sentence: violation
      ? violation.message + others
      : `Nothing breaks, and the whole cost ${saving < 0 ? "rises" : "falls"} by ${change}.`,
  };
}

/** Explains the study's plan. Everything but the one item stays as it is. Progress is the share done. */
export async function explainPlan(
  pool: Pool,
  study: Study,
  { signal, onProgress }: JobOptions<number> = {},
): Promise<Explanation> {
  const check = await pool.call("check", { study }, { signal });
  const items = check.status === "feasible" ? itemsOf(check.plan, study.network) : [];
  const reasons: Reason[] = [];
  let done = 0;
  await inLanes(
    pool,
    (index) => index < items.length,
    async (index) => {
      const item = items[index] as PlanItem;
      const lesser = exactly(study, remove(check.plan, item, study.network));
      const checked = await pool.call("check", { study: lesser }, { signal });
      reasons[index] = reasonFrom(item, check, checked, study.network.cost_unit);
      onProgress?.(++done / items.length);
    },
  );
  return { check, reasons };
}
