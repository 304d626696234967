/** Plans that other tools can confirm. */

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { CheckResult, Security, Study } from "#engine/types";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import {
  type Check,
  folders,
  inScratchFolder,
  open,
  pypower,
  type Reference,
  VOLTAGE_TOLERANCE_PU,
  voltageGap,
  within,
} from "./outside.ts";

/** Any feasible plan will do for an export, so its search is short. */
const EVALUATIONS = 200;
/** What PowerModels' own tests expect under AC physics. */
const POWERMODELS_COSTS = { case3_tnep: 2, case5_tnep: 1 };

async function planned(pool: Pool, study: Study): Promise<CheckResult> {
  const { check, summary } = await runPlan(pool, study);
  if (check?.status !== "feasible") throw new Error(summary);
  return check;
}

function solveText(text: string): Promise<Reference | undefined> {
  return inScratchFolder(async (folder) => {
    await writeFile(join(folder, "plan.m"), text);
    return pypower([join(folder, "plan.m")])[0];
  });
}

async function compareExport(pool: Pool, given: Study, security: Security): Promise<string> {
  const search = { ...given.search, trials: 1, evaluations: EVALUATIONS };
  const study = { ...given, search, criteria: { ...given.criteria, security } };
  const check = await planned(pool, study);
  const { files } = await pool.call("export", { study, check, format: "matpower", name: "plan" });
  const theirs = (await solveText(files[0]?.content ?? ""))?.ac;
  const intact = check.states.find((state) => state.outage === null)?.snapshot;
  if (!theirs || !intact) throw new Error("there is no solution to compare");
  const ours = study.network.buses.map(({ id }, index) => ({
    id,
    vm_pu: intact.vm_pu[index] ?? Number.NaN,
    va_deg: intact.va_deg[index] ?? Number.NaN,
  }));
  const gap = within(voltageGap(ours, theirs), VOLTAGE_TOLERANCE_PU, "voltages");
  return `${check.plan.circuits.length} corridors and ${check.plan.reactive.length} reactive sources built; ${gap}`;
}

export function exportChecks(pool: Pool): Check[] {
  const builtin = async (name: string): Promise<Study> => (await pool.call("open", { name })).study;
  const grown = async (name: string, percent: number): Promise<Study> => {
    const study = await open(pool, join(folders.matpower, "data", `${name}.m`));
    const rule = { demand_growth_percent: percent, capacity_growth_percent: percent };
    return (await pool.call("offer", { study, rule })).study;
  };
  return [
    { what: "garver-ac", run: async () => compareExport(pool, await builtin("garver-ac"), "none") },
    {
      what: "garver-ac, secure",
      run: async () => compareExport(pool, await builtin("garver-ac"), "circuit"),
    },
    { what: "ieee24-ac", run: async () => compareExport(pool, await builtin("ieee24-ac"), "none") },
    { what: "case30, grown by 30%", run: async () => compareExport(pool, await grown("case30", 30), "none") },
  ];
}

/** PowerModels is not on PyPI, so its `test/data/matpower` folder has to be named. */
export function powerModelsChecks(pool: Pool): Check[] {
  const folder = process.env.GRIDWRIGHT_POWERMODELS ?? "";
  return Object.entries(POWERMODELS_COSTS).map(([name, expected]) => ({
    what: name,
    async run() {
      const { cost } = await planned(pool, await open(pool, join(folder, `${name}.m`)));
      if (cost.total !== expected) throw new Error(`the plan costs ${cost.total}, not ${expected}`);
      return `the plan costs ${cost.total}`;
    },
  }));
}
