/** A plan's items in words, each with what comes of leaving it out. */

import type { CheckResult, Consequence, Network, Plan, PlanEntry, Study } from "#engine/types";
import { type JobOptions, runWorkflow } from "../driver.ts";
import { type PlanRow, planRows } from "../format.ts";
import type { Pool } from "../pool.ts";

const KINDS = ["circuits", "compensation", "reactive", "storage", "units", "limiters"] as const;

export interface PlanItem extends PlanRow, PlanEntry {}

export interface Reason extends Consequence {
  item: PlanItem;
}

export interface Explanation {
  check: CheckResult;
  /** In the order of `itemsOf`. Empty if the plan fails even with every item. */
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

/** Explains the study's plan. Progress is the share done. */
export async function explainPlan(
  pool: Pool,
  study: Study,
  options?: JobOptions<number>,
): Promise<Explanation> {
  const { check, reasons } = await runWorkflow(pool, "explain", { study }, options);
  const reasonsFor = (item: PlanItem): Reason[] =>
    reasons
      .filter(([{ kind, index }]) => kind === item.kind && index === item.index)
      .map(([, consequence]) => ({ item, ...consequence }));
  return { check, reasons: itemsOf(check.plan, study.network).flatMap(reasonsFor) };
}
