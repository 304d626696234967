import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { CheckResult, Method, Security, Study } from "#engine/types";
import { figure } from "../../host/format.ts";
import { withSecurity } from "../../host/jobs/full.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import {
  builtin,
  type Measurement,
  megabytes,
  mustAgree,
  peer,
  repeat,
  type Suite,
  withPool,
} from "../suite.ts";

const PAPER_METHODS: Method[] = ["so", "sca", "so-sca-parallel", "so-sca-series"];
const TARGET_SEEDS = 5;

/** The most that the re-check may find of each error. The engine's own tolerance is 1e-5 p.u. */
const TOLERANCES = { outputs_mw: 5e-3, limits_mw: 5e-3, voltage_pu: 1e-5, overload: 1e-4, energy_mwh: 1e-3 };

type Recheck = Record<keyof typeof TOLERANCES | "fault_pu" | "fault_without_limiters_pu" | "states", number>;

function searching(study: Study, search: Partial<Study["search"]>): Study {
  return { ...study, search: { ...study.search, ...search } };
}

/** Throws unless PYPOWER agrees that the plan holds in every state, and needs its limiters. */
async function recheck(pool: Pool, study: Study, check: CheckResult): Promise<string> {
  const growth = study.forecast ? (await pool.call("forecast", { settings: study.forecast })).growth : 1;
  const folder = mkdtempSync(join(tmpdir(), "gridwright-"));
  try {
    writeFileSync(join(folder, "plan.json"), JSON.stringify({ study, growth, check }));
    const found = peer<Recheck>("recheck.py", join(folder, "plan.json"));
    for (const [kind, tolerance] of Object.entries(TOLERANCES))
      mustAgree(`${study.name}, ${kind}`, 0, found[kind as keyof Recheck], tolerance);
    mustAgree(`${study.name}, fault current`, check.max_fault_current_pu ?? 0, found.fault_pu, 1e-6);
    if (found.fault_without_limiters_pu <= (study.criteria.max_fault_current_pu ?? 0))
      throw new Error(`${study.name} meets its cap without its limiters.`);
    return `${found.states} states re-checked by PYPOWER`;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A run that ends without a plan never met its target. */
async function timed(
  pool: Pool,
  name: string,
  search: Partial<Study["search"]>,
  most: number,
): Promise<Measurement> {
  const study = searching(await builtin(pool, name), search);
  const { cost, check, evaluations, elapsed_ms, method } = await runPlan(pool, study);
  const note =
    cost && check
      ? `${figure(cost.total)} M$ a year, ${figure(evaluations)} evaluations; ${await recheck(pool, study, check)}`
      : "No plan was found";
  const seconds = cost ? elapsed_ms / 1000 : Number.POSITIVE_INFINITY;
  return {
    what: `\`${name}\` by \`${method}\``,
    samples: [seconds],
    unit: "s",
    target: { atMost: most },
    note,
  };
}

async function toTarget(pool: Pool, security: Security, target: number): Promise<Measurement> {
  const study = withSecurity(await builtin(pool, "garver-ac"), security);
  const samples = await repeat(TARGET_SEEDS, async (index) => {
    const search = { method: "so-sca-series", seed: index + 1, target, time_limit_s: 12 } as const;
    const { ending, elapsed_ms } = await runPlan(pool, searching(study, search));
    return ending === "target" ? elapsed_ms / 1000 : Number.POSITIVE_INFINITY;
  });
  const what = `\`garver-ac\` to ${target} by \`so-sca-series\`, ${TARGET_SEEDS} seeds`;
  return { what, samples, unit: "s", target: { atMost: 10 }, note: `Security: ${security}` };
}

async function measure(pool: Pool, long: boolean): Promise<Measurement[]> {
  const rows = [await toTarget(pool, "none", 123.43), await toTarget(pool, "circuit", 173.47)];
  for (const method of ["auto", ...PAPER_METHODS] as const)
    rows.push(await timed(pool, "snake-garver", { method, trials: 1 }, 3));
  for (const method of ["auto", "so-sca-series"] as const)
    rows.push(await timed(pool, "snake-ieee24", { method, trials: 1 }, 20));
  for (const name of ["snake-garver-l1", "snake-garver-l2"]) rows.push(await timed(pool, name, {}, 20));
  for (const name of long ? ["snake-ieee24-l1", "snake-ieee24-l2"] : [])
    rows.push(await timed(pool, name, {}, 180));
  return [
    ...rows,
    { what: "A worker's memory", samples: [megabytes(pool)], unit: "MB", target: { atMost: 128 } },
  ];
}

export default {
  title: "The Snake study",
  async *run({ long }) {
    yield* await withPool((pool) => measure(pool, long));
  },
} satisfies Suite;
