/** The rules of security against PyPSA, pandapower and Ipopt. */

import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { CheckResult, Criteria, Study } from "#engine/types";
import { COST_TOLERANCE, preventiveByPypsa, RATING_FACTORS } from "../../bench/preventive.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import { needPython } from "../../scripts/tools.ts";
import { ask, type Check, folders, open, VOLTAGE_TOLERANCE_PU, within } from "./outside.ts";

const FEASIBILITY_PU = 1e-5;
/** Any feasible plan with a circuit that it needs will do, so the search is short. */
const EVALUATIONS = 150;

/** Every rule is spelt out, as the other tools' scripts know no preset. */
const UTILITY: Partial<Criteria> = {
  contingencies: ["units"],
  emergency_rating: "B",
  emergency_voltage: [0.9, 1.1],
  redispatch: 10,
  radial_loss: "allow",
};
const PREVENTIVE: Partial<Criteria> = { ...UTILITY, contingencies: [], emergency_rating: 110, redispatch: 0 };

/** A built-in case, or one of MATPOWER's with its growth in percent. */
const AC_STUDIES: [what: string, name: string, growth: number | null, rules: Partial<Criteria>][] = [
  ["garver-ac, preventive", "garver-ac", null, PREVENTIVE],
  ["case30, utility", "case30", 20, UTILITY],
  ["case30, preventive", "case30", 20, PREVENTIVE],
];

async function besidePypsa(pool: Pool, name: keyof typeof RATING_FACTORS): Promise<string> {
  const { study, theirs } = await preventiveByPypsa(pool, name);
  const premium = theirs.cost / theirs.intact_cost - 1;
  if (premium < 100 * COST_TOLERANCE) throw new Error("no outage binds, so the comparison shows nothing");
  const { cost } = await pool.call("opf", { study });
  const gap = within(Math.abs((cost ?? Number.NaN) / theirs.cost - 1), COST_TOLERANCE, "costs");
  return `${theirs.outages} outages add ${(100 * premium).toFixed(2)}%; ${gap}`;
}

interface Planned {
  study: Study;
  check: CheckResult;
}

async function planned(pool: Pool, [, name, growth, rules]: (typeof AC_STUDIES)[number]): Promise<Planned> {
  const grown = async (percent: number): Promise<Study> => {
    const study = await open(pool, join(folders.matpower, "data", `${name}.m`));
    const rule = { demand_growth_percent: percent, capacity_growth_percent: percent };
    return (await pool.call("offer", { study, rule })).study;
  };
  const given = growth === null ? (await pool.call("open", { name })).study : await grown(growth);
  const study: Study = {
    ...given,
    criteria: { ...given.criteria, security: "circuit", max_l_index: null, ...rules },
    search: { ...given.search, trials: 1, evaluations: EVALUATIONS, time_limit_s: 600 },
  };
  const { check, summary } = await runPlan(pool, study);
  if (check?.status !== "feasible") throw new Error(summary);
  return { study, check };
}

async function askAbout<Answer>(script: string, given: Planned): Promise<Answer> {
  needPython(["pandapower", "casadi"]);
  const folder = await mkdtemp(join(tmpdir(), "gridwright-"));
  try {
    await writeFile(join(folder, "check.json"), JSON.stringify(given));
    return ask<Answer>(script, join(folder, "check.json"));
  } finally {
    await rm(folder, { recursive: true });
  }
}

async function besidePandapower(given: Planned): Promise<string> {
  type Flows = Record<"states" | "voltage_gap" | "flow_gap" | "excess", number>;
  const { states, voltage_gap, flow_gap, excess } = await askAbout<Flows>("secure_flows.py", given);
  if (states !== given.check.states.length) throw new Error(`the rules give ${states} states`);
  if (!(excess <= FEASIBILITY_PU)) throw new Error(`a limit is passed by ${excess} p.u.`);
  const gaps = [
    within(voltage_gap, VOLTAGE_TOLERANCE_PU, "voltages"),
    within(flow_gap, FEASIBILITY_PU, "flows"),
  ];
  return `${states} states keep every limit; ${gaps.join("; ")}`;
}

async function besideIpopt(given: Planned): Promise<string> {
  type Imbalances = Record<"states" | "plan" | "fewer", number>;
  const { states, plan, fewer } = await askAbout<Imbalances>("secure_ipopt.py", given);
  const found = `${states} states lack ${plan.toExponential(1)} p.u., and ${fewer.toExponential(1)} with a circuit fewer`;
  if (!(plan <= FEASIBILITY_PU && fewer > FEASIBILITY_PU)) throw new Error(found);
  return `cost ${given.check.cost.total.toFixed(2)}; ${found}`;
}

export function securityChecks(pool: Pool): Check[] {
  const dispatches = (Object.keys(RATING_FACTORS) as (keyof typeof RATING_FACTORS)[]).map((name) => ({
    what: `${name}, preventive DC dispatch by PyPSA`,
    run: () => besidePypsa(pool, name),
  }));
  const plans = AC_STUDIES.flatMap((study) => {
    let found: Promise<Planned> | undefined;
    const plan = (): Promise<Planned> => {
      found ??= planned(pool, study);
      return found;
    };
    return [
      { what: `${study[0]}, by pandapower`, run: async () => besidePandapower(await plan()) },
      { what: `${study[0]}, by Ipopt`, run: async () => besideIpopt(await plan()) },
    ];
  });
  return [...dispatches, ...plans];
}
