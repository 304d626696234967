import type { Method, Security, Study } from "#engine/types";
import { figure } from "../../host/format.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import { builtin, type Measurement, megabytes, repeat, type Suite, withPool } from "../suite.ts";

interface Race {
  name: string;
  security: Security;
  method: Method;
  cost: number;
  seconds: number;
}

const SEEDS = 10;

const RACES: Race[] = [
  { name: "garver-ac", security: "none", method: "auto", cost: 123.43, seconds: 2 },
  { name: "garver-ac", security: "circuit", method: "auto", cost: 173.47, seconds: 2 },
  { name: "garver-ac", security: "none", method: "so-sca-series", cost: 123.43, seconds: 10 },
  { name: "garver-ac", security: "circuit", method: "so-sca-series", cost: 173.47, seconds: 10 },
  { name: "ieee24-ac", security: "none", method: "auto", cost: 52.99, seconds: 10 },
  { name: "ieee24-ac", security: "circuit", method: "auto", cost: 325, seconds: 60 },
];

async function secured(pool: Pool, name: string, security: Security): Promise<Study> {
  const study = await builtin(pool, name);
  return { ...study, criteria: { ...study.criteria, security } };
}

async function race(pool: Pool, { name, security, method, cost, seconds }: Race): Promise<Measurement> {
  const study = await secured(pool, name, security);
  const results = await repeat(SEEDS, (index) =>
    runPlan(pool, {
      ...study,
      search: { ...study.search, method, seed: index + 1, target: cost, time_limit_s: seconds },
    }),
  );
  const reached = results.filter((result) => result.cost && result.cost.total <= cost).length;
  return {
    what: `\`${name}\`, security ${security}: ${method} reaches ${cost}`,
    samples: results.map((result) => result.elapsed_ms / 1000),
    unit: "s",
    target: { atMost: seconds },
    note: `${reached} of ${SEEDS} seeds in time`,
  };
}

/** A run with no target, which ends when the search gives up. */
async function* wholeRun(
  name: string,
  security: Security,
  seconds: number,
  mostMegabytes: number,
): AsyncGenerator<Measurement> {
  const { result, memory } = await withPool(async (pool) => {
    const study = await secured(pool, name, security);
    const result = await runPlan(pool, { ...study, search: { ...study.search, time_limit_s: seconds } });
    return { result, memory: megabytes(pool) };
  });
  if (!result.cost) throw new Error(`${name}: ${result.summary}`);
  const what = `\`${name}\`, security ${security}`;
  const found = figure((result.curve.at(-1)?.elapsed_ms ?? 0) / 1000, 1);
  const note = `cost ${figure(result.cost.total, 2)}, found after ${found} s`;
  yield {
    what: `${what}: a whole run of auto`,
    samples: [result.elapsed_ms / 1000],
    unit: "s",
    target: { atMost: seconds },
    note,
  };
  yield { what: "Its worker's memory", samples: [memory], unit: "MB", target: { atMost: mostMegabytes } };
}

export default {
  title: "AC planning",
  async *run() {
    for (const entry of RACES) yield await withPool((pool) => race(pool, entry));
    yield* wholeRun("garver-ac", "circuit", 2, 64);
    yield* wholeRun("ieee24-ac", "none", 10, 64);
    yield* wholeRun("ieee24-ac", "circuit", 60, 64);
    yield* wholeRun("ieee118", "circuit", 600, 256);
  },
} satisfies Suite;
