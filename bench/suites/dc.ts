import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { PlanResult, SearchSettings, Security, Study } from "#engine/types";
import { figure } from "../../host/format.ts";
import { withSecurity } from "../../host/jobs/full.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import { openPool } from "../../host/node/pool.ts";
import type { Pool } from "../../host/pool.ts";
import { perturbed } from "../perturb.ts";
import {
  builtin,
  type Measurement,
  median,
  megabytes,
  mustAgree,
  openFile,
  peer,
  repeat,
  type Suite,
  withPool,
} from "../suite.ts";
import { tiled } from "../tiled.ts";

const SEEDS = 20;
/** The published optima are rounded to this. */
const ROUNDING = 1e-6;

interface Row {
  name: string;
  security: Security;
  dispatch: string;
  optimum: number;
  /** What `auto` may take to reach it. */
  seconds: number;
}

function row(name: string, security: Security, dispatch: string, optimum: number, seconds: number): Row {
  return { name, security, dispatch, optimum, seconds };
}

const GARVER = row("garver", "none", "free", 110, 0.1);
const IEEE24 = row("ieee24", "none", "free", 152, 0.5);
const SOUTH46 = row("south46", "none", "free", 72.87, 0.5);
const SECURE24 = row("ieee24", "circuit", "free", 441, 10);
const COLOMBIA = row("colombia93", "none", "free", 562.417, 10);
const OTHER_GARVERS = [
  row("garver", "none", "fixed", 200, 0.1),
  row("garver", "circuit", "free", 180, 0.1),
  row("garver", "circuit", "fixed", 298, 0.1),
  row("garver", "corridor", "free", 252, 0.1),
];

function labelOf({ name, security, dispatch }: Row): string {
  return `${name}, ${dispatch} dispatch, security ${security}`;
}

async function studyOf(pool: Pool, { name, security, dispatch }: Row): Promise<Study> {
  const study = await builtin(pool, name);
  return { ...study, criteria: { ...study.criteria, security }, operation: { ...study.operation, dispatch } };
}

function plan(pool: Pool, study: Study, search: Partial<SearchSettings>): Promise<PlanResult> {
  return runPlan(pool, { ...study, search: { ...study.search, ...search } });
}

/** Seconds until `auto` has a checked plan at the optimum. A run that never does counts as its limit. */
async function secondsTo(
  pool: Pool,
  study: Study,
  optimum: number,
  seed: number,
  limit: number,
): Promise<number> {
  const result = await plan(pool, study, { seed, target: optimum + ROUNDING, time_limit_s: limit });
  return result.ending === "target" ? result.elapsed_ms / 1000 : Math.max(limit, result.elapsed_ms / 1000);
}

function* reached(what: string, samples: number[], seconds: number): Generator<Measurement> {
  yield { what, samples, unit: "s", target: { atMost: seconds } };
  const share = (100 * samples.filter((sample) => sample < seconds).length) / samples.length;
  yield {
    what: `Runs within that, of ${samples.length}`,
    samples: [share],
    unit: "%",
    target: { atLeast: 95 },
  };
}

async function timesOf(pool: Pool, own: Row, seeds = SEEDS): Promise<number[]> {
  const study = await studyOf(pool, own);
  return repeat(seeds, (seed) => secondsTo(pool, study, own.optimum, seed + 1, own.seconds + 1));
}

/** Each copy's optimum is the one that `exact` proves. */
async function* onCopies(pool: Pool, own: Row, copies: number): AsyncGenerator<Measurement> {
  const samples: number[] = [];
  for (let copy = 1; copy <= copies; copy++) {
    const study = perturbed(await studyOf(pool, own), copy);
    const { status, cost } = await plan(pool, study, { method: "exact" });
    if (status !== "optimal" || !cost) throw new Error(`Copy ${copy} of ${own.name} was not proven.`);
    const run = (seed: number): Promise<number> =>
      secondsTo(pool, study, cost.total, seed + 1, own.seconds + 1);
    samples.push(...(await repeat(SEEDS / copies, run)));
  }
  yield* reached(`auto reaches the optimum: ${copies} perturbed copies of ${own.name}`, samples, own.seconds);
}

/** Native HiGHS gets the same model, as the LP file. */
async function besideHighs(pool: Pool, own: Row, ours: number[], limit: number): Promise<Measurement> {
  const folder = await mkdtemp(join(tmpdir(), "gridwright-"));
  const path = join(folder, "model.lp");
  await writeFile(path, await pool.call("lp_file", { study: await studyOf(pool, own) }));
  type Solved = { proven: boolean; seconds: number; found: { seconds: number; cost: number }[] };
  const { proven, seconds, found } = peer<Solved>("milp.py", path, `${limit}`);
  await rm(folder, { recursive: true });
  if (proven) mustAgree(labelOf(own), own.optimum, found.at(-1)?.cost ?? Number.NaN, 1e-3);
  const first = found.find(({ cost }) => cost < own.optimum + 1e-3);
  const finding = first ? `first finds it at ${figure(first.seconds, 1)} s` : "does not find it";
  const proving = proven ? "proves it in" : "has no proof, so the ratio is a floor, after";
  return {
    what: `Native HiGHS's proof over auto's time: ${labelOf(own)}`,
    samples: [seconds / median(ours)],
    unit: "times",
    target: { atLeast: 20 },
    note: `HiGHS ${finding}, and ${proving} ${figure(seconds, 1)} s`,
  };
}

async function caseSix(pool: Pool, name: string, seconds: number): Promise<Measurement> {
  const { elapsed_ms, cost, ending } = await runPlan(pool, await builtin(pool, name));
  const note = `${figure(cost?.total ?? Number.NaN)} M$ a year${ending === "time-limit" ? ", at the time limit" : ""}`;
  return { what: name, samples: [elapsed_ms / 1000], unit: "s", target: { atMost: seconds }, note };
}

/** Every copy is as congested as the original, so the plan grows with the network. */
async function growth(pool: Pool, own: Row, copies: number, limit: number): Promise<Measurement> {
  const [study, optimum] = [tiled(await studyOf(pool, own), copies), copies * own.optimum];
  const { elapsed_ms, cost, curve } = await plan(pool, study, { target: optimum, time_limit_s: limit });
  const found = cost
    ? `a first plan at ${figure((curve[0]?.elapsed_ms ?? 0) / 1000)} s, and at the end ${figure(cost.total)}`
    : "no plan";
  return {
    what: `auto on ${figure(study.network.buses.length)} buses, security ${own.security}, to the optimum or ${limit} s`,
    samples: [elapsed_ms / 1000],
    unit: "s",
    note: `${found} for an optimum of ${figure(optimum)}; ${figure(megabytes(pool), 0)} MB`,
  };
}

/** A real grid, which is congested only in places, with demand grown by a tenth and two more circuits on offer. */
async function grown(pool: Pool, name: string, security: Security, limit: number): Promise<Measurement> {
  const opened = await openFile(pool, peer<{ path: string }>("flow.py", name, "1").path);
  const rule = { demand_growth_percent: 10, capacity_growth_percent: 20 };
  const { study } = await pool.call("offer", { study: { ...opened, physics: "dc" }, rule });
  const { cost, curve, summary } = await plan(pool, withSecurity(study, security), {
    trials: 1,
    prove: false,
    time_limit_s: limit,
  });
  if (!cost) throw new Error(summary);
  return {
    what: `auto on \`${name}\`, grown by a tenth, security ${security}: the first plan`,
    samples: [(curve[0]?.elapsed_ms ?? 0) / 1000],
    unit: "s",
    note: `cost ${figure(curve[0]?.cost ?? 0)}, and ${figure(cost.total)} within ${limit} s; ${figure(megabytes(pool), 0)} MB`,
  };
}

async function* searches(pool: Pool, long: boolean): AsyncGenerator<Measurement> {
  for (const own of [GARVER, ...OTHER_GARVERS, IEEE24, SOUTH46, SECURE24, COLOMBIA]) {
    const samples = await timesOf(pool, own);
    yield* reached(`auto reaches ${own.optimum}: ${labelOf(own)}`, samples, own.seconds);
    if (own === SOUTH46 || own === SECURE24) yield await besideHighs(pool, own, samples, long ? 40 : 12);
  }
  yield {
    what: "A worker's memory after all those",
    samples: [megabytes(pool)],
    unit: "MB",
    target: { atMost: 128 },
  };
  for (const own of [GARVER, IEEE24, SOUTH46]) yield* onCopies(pool, own, 4);
  yield await caseSix(pool, "beasley-garver-vi", 30);
  yield await caseSix(pool, "beasley-ieee24-vi", 300);
}

export default {
  title: "DC planning",
  async *run({ long }) {
    const pool = await openPool();
    try {
      yield* searches(pool, long);
    } finally {
      pool.close();
    }
    for (const own of long ? [IEEE24, SECURE24] : [IEEE24]) {
      for (const copies of [1, 10, 100])
        yield await withPool((pool) => growth(pool, own, copies, long ? 60 : 15), 1);
      yield await withPool((pool) => grown(pool, "case2383wp", own.security, long ? 30 : 10), 1);
    }
  },
} satisfies Suite;
