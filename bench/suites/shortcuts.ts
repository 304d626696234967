/** What each means of speed gives, found by switching it off. */

import { readFileSync } from "node:fs";
import type { Shortcut, Study } from "#engine/types";
import { spawn } from "../../host/node/pool.ts";
import { Pool } from "../../host/pool.ts";
import { buildWithoutSimd } from "../../scripts/build.ts";
import { builtin, type Measurement, median, repeat, type Suite, withPool } from "../suite.ts";

const SHORTCUTS: Shortcut[] = ["warm-starts", "screening", "plan-cache"];
const SEEDS = 2;
const ROUNDS = 5;

/** The case, and a budget of evaluations that takes about a second. */
const SEARCHES: [string, number][] = [
  ["ieee24", 20_000],
  ["ieee24-ac", 500],
];

async function searchMs(pool: Pool, study: Study, evaluations: number, without: Shortcut[]): Promise<number> {
  const criteria = { ...study.criteria, security: "circuit" as const };
  const search = { ...study.search, evaluations, without };
  const times = await repeat(SEEDS, async (trial) => {
    const result = await pool.call("trial", {
      study: { ...study, criteria, search },
      trial,
      time_limit_ms: 60_000,
    });
    return (result.elapsed_ms / result.evaluations) * evaluations;
  });
  return times.reduce((sum, time) => sum + time) / SEEDS;
}

/** Times the two in turn, so that a slow spell of the machine falls on both. */
async function slowdown(
  what: string,
  without: () => Promise<number>,
  usual: () => Promise<number>,
): Promise<Measurement> {
  const samples = await repeat(ROUNDS + 1, async () => (await without()) / (await usual()));
  // The first round warms the engine up.
  return { what, samples: samples.slice(1), unit: "times as long" };
}

async function switchOff(pool: Pool, name: string, evaluations: number): Promise<Measurement[]> {
  const study = await builtin(pool, name);
  return repeat(SHORTCUTS.length, (index) => {
    const without = SHORTCUTS.slice(index, index + 1);
    return slowdown(
      `\`${name}\` with N-1, without ${without}`,
      () => searchMs(pool, study, evaluations, without),
      () => searchMs(pool, study, evaluations, []),
    );
  });
}

async function solveMs(pool: Pool, command: "flow" | "opf"): Promise<number> {
  const request = { study: await builtin(pool, "ieee118"), repeat: command === "flow" ? 3000 : 30 };
  return median(await repeat(3, async () => (await pool.call(command, request)).elapsed_ms));
}

async function* withoutSimd(): AsyncGenerator<Measurement> {
  const scalar = new Pool(spawn, await WebAssembly.compile(readFileSync(buildWithoutSimd())), 1);
  try {
    for (const command of ["flow", "opf"] as const) {
      const what = `\`${command} ieee118\`, without simd128`;
      const without = (): Promise<number> => solveMs(scalar, command);
      yield await withPool((pool) => slowdown(what, without, () => solveMs(pool, command)), 1);
    }
  } finally {
    scalar.close();
  }
}

export default {
  title: "What each shortcut gives",
  async *run({ long }) {
    for (const [name, evaluations] of SEARCHES)
      yield* await withPool((pool) => switchOff(pool, name, evaluations), 1);
    if (long) yield* withoutSimd();
  },
} satisfies Suite;
