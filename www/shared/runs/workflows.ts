/** How each kind of run is started, and what its progress says. */

import type { FrontierProgress, PlanProgress, Study, Workflows } from "#engine/types";
import { type JobOptions, type Resumable, runWorkflow } from "../../../host/driver.ts";
import { describeCompareProgress } from "../../../host/jobs/compare.ts";
import { runContingencies } from "../../../host/jobs/contingencies.ts";
import { describeFrontierProgress } from "../../../host/jobs/frontier.ts";
import { type FullProgress, runFull } from "../../../host/jobs/full.ts";
import { checkedShare, runPlan } from "../../../host/jobs/plan.ts";
import { describeSweepProgress } from "../../../host/jobs/sweep.ts";
import type { Pool } from "../../../host/pool.ts";
import { counted, fixed, wholeCost } from "../format.ts";
import type { JobStatus } from "../state/job.ts";
import { findingsOf, plansOfPoints } from "./findings.ts";
import type { KeptPlan, Kind, Results } from "./record.ts";

export type Progresses = {
  [Own in Kind]: Own extends "full"
    ? FullProgress
    : Own extends keyof Workflows
      ? Workflows[Own]["progress"]
      : never;
};

interface Workflow<Own extends Kind> {
  run(pool: Pool, study: Study, options: JobOptions<Progresses[Own]> & Resumable): Promise<Results[Own]>;
  describe(progress: Progresses[Own], study: Study): JobStatus;
  plansSoFar?(progress: Progresses[Own], study: Study): KeptPlan[];
  /** Whether it answers in whole or not at all. */
  isAllOrNothing?: boolean;
  stopWaitMs?: number;
}

const PHASES: Record<PlanProgress["phase"], string> = {
  search: "Searching",
  proof: "Proving that nothing is cheaper",
  check: "Checking the plan in full",
};

function describeSearch({ phase, pieces, evaluations, best }: PlanProgress, study: Study): JobStatus {
  const parts = [PHASES[phase] + checkedShare(pieces), `${counted(evaluations, "plan")} tried`];
  return { detail: [...parts, ...(best ? [`best ${wholeCost(best.cost.total, study)}`] : [])].join(" · ") };
}

function describeFrontier(progress: FrontierProgress): JobStatus {
  return { detail: describeFrontierProgress(progress), fraction: progress.cellsDone / progress.cells };
}

export const WORKFLOWS: { [Own in Kind]: Workflow<Own> } = {
  plan: {
    run: runPlan,
    describe: describeSearch,
    plansSoFar: ({ best }) =>
      best ? [{ key: "1", label: "", plan: best.plan, cost: best.cost, verdict: "unchecked" }] : [],
  },
  check: {
    run: (pool, study, options) => runWorkflow(pool, "check", { study }, options),
    describe: ({ done, total }) => ({ fraction: done / total }),
    isAllOrNothing: true,
  },
  frontier: {
    run: (pool, study, options) => runWorkflow(pool, "frontier", { study }, options),
    describe: describeFrontier,
    plansSoFar: ({ points }) => plansOfPoints(points, "unchecked"),
    // A stopped frontier has dozens of plans to check, and shows only those that pass.
    stopWaitMs: 10_000,
  },
  compare: {
    run: (pool, study, options) => runWorkflow(pool, "compare", { study }, options),
    describe: (now) => ({ detail: describeCompareProgress(now), fraction: now.done / now.total }),
  },
  sweep: {
    run: (pool, study, options) => runWorkflow(pool, "sweep", { study }, options),
    describe: (now) => ({ detail: describeSweepProgress(now), fraction: now.done / now.total }),
  },
  full: {
    run: runFull,
    describe: ({ detail }) => ({ detail }),
    plansSoFar: ({ soFar }, study) => findingsOf("full", soFar, study).plans,
  },
  risk: {
    run: (pool, study, options) => runWorkflow(pool, "risk", { study }, options),
    describe: ({ done, cascades }) => ({
      detail: `${fixed(done)} of ${fixed(cascades)} cascades`,
      fraction: done / cascades,
    }),
    isAllOrNothing: true,
  },
  contingencies: { run: runContingencies, describe: () => ({}), isAllOrNothing: true },
  fresh_paths: {
    run: (pool, study, options) => runWorkflow(pool, "fresh_paths", { study }, options),
    describe: ({ done }, { operation }) => ({ fraction: done / (operation.uncertainty?.fresh_paths || 1) }),
  },
};
