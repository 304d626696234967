import type { Security } from "#engine/types";
import { figure } from "../../host/format.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import { builtin, type Measurement, mustAgree, type Suite, withPool } from "../suite.ts";

/** The published optima are rounded to this. */
const ROUNDING = 1e-6;
const LIMIT_S = 120;
const LONG_LIMIT_S = 1200;

/** A case with its published optimum, and the seconds that its proof may take, if there is a target. */
type Row = [name: string, security: Security, dispatch: string, optimum: number, seconds?: number];

const QUICK: Row[] = [
  ["ieee24", "none", "free", 152, 30],
  ["south46", "none", "free", 72.87, 30],
  ["ieee24", "none", "G1", 390],
  ["ieee24", "none", "G2", 392],
  ["ieee24", "none", "G3", 218],
  ["ieee24", "none", "G4", 342],
  ["south46", "none", "fixed", 154.42],
];

const SLOW: Row[] = [
  ["ieee24", "circuit", "free", 441],
  ["colombia93", "none", "free", 562.417],
];

async function proof([name, security, dispatch, optimum, seconds]: Row, limit: number): Promise<Measurement> {
  const result = await withPool(async (pool) => {
    const study = await builtin(pool, name);
    return runPlan(pool, {
      ...study,
      criteria: { ...study.criteria, security },
      operation: { ...study.operation, dispatch },
      search: { ...study.search, method: "exact", time_limit_s: limit },
    });
  }, 1);
  const what = `\`${name}\`, ${dispatch} dispatch, security ${security}: ${optimum}`;
  mustAgree(what, result.cost?.total ?? Number.NaN, optimum, ROUNDING);
  const unproven = `**Not proven**: the bound was ${figure(result.lower_bound ?? 0)}`;
  return {
    what,
    samples: [result.elapsed_ms / 1000],
    unit: "s",
    ...(seconds && { target: { atMost: seconds } }),
    note: result.status === "optimal" ? "Proven" : unproven,
  };
}

export default {
  title: "Proofs by `exact`, on one worker",
  async *run({ long }) {
    for (const row of QUICK) yield await proof(row, LIMIT_S);
    // Each takes one core for many minutes, so they run side by side.
    if (long) yield* await Promise.all(SLOW.map((row) => proof(row, LONG_LIMIT_S)));
  },
} satisfies Suite;
