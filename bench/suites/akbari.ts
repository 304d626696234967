import { figure } from "../../host/format.ts";
import { runFrontier } from "../../host/jobs/frontier.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import { builtin, type Measurement, megabytes, type Suite, withPool } from "../suite.ts";

/** A search that its time limit cut short has not done its work, however soon it answered. */
function mustFinish(name: string, { status, ending }: { status: string; ending: string }): void {
  if (status !== "feasible" || ending !== "finished")
    throw new Error(`${name} ended as ${status} (${ending}), so its time means nothing.`);
}

function measured(pool: Pool, what: string, seconds: number, atMost: number, note: string): Measurement[] {
  return [
    { what, samples: [seconds], unit: "s", target: { atMost }, note },
    { what: "Its largest worker", samples: [megabytes(pool)], unit: "MB", target: { atMost: 256 } },
  ];
}

async function singleObjective(pool: Pool): Promise<Measurement[]> {
  const study = await builtin(pool, "akbari-single");
  const result = await runPlan(pool, { ...study, search: { ...study.search, time_limit_s: 120 } });
  mustFinish(study.name, result);
  const note = `${figure(result.cost?.total ?? Number.NaN, 1)} M$; the paper took 6,420 s`;
  return measured(pool, "Single objective, N-1, checked in full", result.elapsed_ms / 1000, 60, note);
}

function frontier(name: string, what: string, atMost: number, paper = ""): Promise<Measurement[]> {
  return withPool(async (pool) => {
    const started = performance.now();
    const result = await runFrontier(pool, await builtin(pool, name));
    mustFinish(name, result);
    const note = `${result.points.length} checked plans of ${figure(result.evaluations)} tried${paper}`;
    return measured(pool, what, (performance.now() - started) / 1000, atMost, note);
  });
}

export default {
  title: "Akbari's stochastic study",
  async *run({ long }) {
    yield* await frontier("akbari-classroom", "Classroom frontier", 60);
    yield* await withPool(singleObjective);
    if (long) yield* await frontier("akbari-rts24", "Whole frontier, N-1", 900, "; the paper took 74 h");
  },
} satisfies Suite;
