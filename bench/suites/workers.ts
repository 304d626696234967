import type { Study } from "#engine/types";
import { figure } from "../../host/format.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import { builtin, type Measurement, megabytes, repeat, type Suite, withPool } from "../suite.ts";

async function secure(pool: Pool, search: Partial<Study["search"]>): Promise<Study> {
  const study = await builtin(pool, "ieee24-ac");
  return {
    ...study,
    criteria: { ...study.criteria, security: "circuit" },
    search: { ...study.search, ...search },
  };
}

async function trialsMs(pool: Pool, trials: number): Promise<number> {
  return (await runPlan(pool, await secure(pool, { trials, evaluations: 150 }))).elapsed_ms;
}

/** Trials differ in length, so with few of them one worker waits longer for the other's last. */
async function speedUp(one: Pool, two: Pool): Promise<Measurement[]> {
  await Promise.all([one, two].map((pool) => trialsMs(pool, 16)));
  const measured: Measurement[] = [];
  for (const trials of [16, 40]) {
    const samples = await repeat(
      5,
      async () => (await trialsMs(one, trials)) / (await trialsMs(two, trials)),
    );
    const what = `${trials} trials on two workers, against one`;
    measured.push({ what, samples, unit: "times as fast", target: { atLeast: 1.8 } });
  }
  return measured;
}

async function stopping(pool: Pool): Promise<Measurement> {
  const study = await secure(pool, { trials: 1, evaluations: 4e9 });
  const samples = await repeat(5, async () => {
    const signal = AbortSignal.timeout(1000);
    let stoppedMs = 0;
    signal.addEventListener("abort", () => {
      stoppedMs = performance.now();
    });
    await runPlan(pool, study, { signal });
    return performance.now() - stoppedMs;
  });
  return { what: "From a stop to the checked best plan", samples, unit: "ms", target: { atMost: 200 } };
}

/** WebAssembly's memory never shrinks, so a worker's size after a search is its peak. */
async function* memory(minutes: number): AsyncGenerator<Measurement> {
  const after = (seconds: number): Promise<[number, number]> =>
    withPool(async (pool) => {
      const search = { trials: 1, evaluations: 4e9, time_limit_s: seconds };
      return [(await runPlan(pool, await secure(pool, search))).evaluations, megabytes(pool)];
    }, 1);
  const lengths = [30 * minutes, 60 * minutes];
  for (const [index, [evaluations, size]] of (await Promise.all(lengths.map(after))).entries()) {
    const what = `A worker after searching \`ieee24-ac\` with N-1 for ${lengths[index]} s`;
    yield { what, samples: [size], unit: "MB", target: { atMost: 64 }, note: `${figure(evaluations)} plans` };
  }
}

export default {
  title: "Workers",
  async *run({ long }) {
    yield* await withPool((one) => withPool((two) => speedUp(one, two), 2), 1);
    yield await withPool(stopping);
    yield* memory(long ? 10 : 0.5);
  },
} satisfies Suite;
