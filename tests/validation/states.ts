/** AC plans, solved again by PYPOWER's plain power flow in every period and outage. */

import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import { ask, type Check, VOLTAGE_TOLERANCE_PU, within } from "./outside.ts";

/** How many states PYPOWER solved, its largest voltage gap from ours, and the most that a limit is passed by. */
interface Recheck {
  states: number;
  gap: number;
  excess: number;
}

const FEASIBILITY_PU = 1e-5;

/** Built-in studies, and evaluations enough for a plan that uses their equipment. */
const STUDIES = {
  "das-garver-fixed-n1": 1000,
  "das-garver-stages-n1": 1000,
  "das-ieee24-n1": 4000,
  "das-ieee24-g1-n1": 400,
  "das-ieee118-n1": 400,
  "snake-garver-l2": 400,
  "snake-ieee24-l1": 450,
};

async function recheck(pool: Pool, name: string, evaluations: number): Promise<string> {
  const { study } = await pool.call("open", { name });
  const search = { ...study.search, trials: 1, evaluations, time_limit_s: 600 };
  const { check, summary } = await runPlan(pool, { ...study, search });
  if (check?.status !== "feasible") throw new Error(summary);
  const folder = await mkdtemp(join(tmpdir(), "gridwright-"));
  try {
    await writeFile(join(folder, "check.json"), JSON.stringify({ study, check }));
    const { states, gap, excess } = ask<Recheck>("states.py", join(folder, "check.json"));
    if (!(excess <= FEASIBILITY_PU)) throw new Error(`a limit is passed by ${excess} p.u.`);
    const voltages = within(gap, VOLTAGE_TOLERANCE_PU, "voltages");
    return `cost ${check.cost.total.toFixed(2)}; ${states} states keep every limit; ${voltages}`;
  } finally {
    await rm(folder, { recursive: true });
  }
}

export function stateChecks(pool: Pool): Check[] {
  return Object.entries(STUDIES).map(([name, evaluations]) => ({
    what: name,
    run: () => recheck(pool, name, evaluations),
  }));
}
