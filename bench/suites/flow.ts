import type { FlowResult } from "#engine/types";
import { figure } from "../../host/format.ts";
import type { Pool } from "../../host/pool.ts";
import {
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

const BATCHES = 7;

interface PeerFlow {
  path: string;
  vm_pu: number[];
  microseconds: number[];
}

function mustMatch(name: string, ours: FlowResult, theirs: PeerFlow): void {
  for (const [index, vm] of theirs.vm_pu.entries())
    mustAgree(`A voltage of ${name}`, ours.buses[index]?.vm_pu ?? Number.NaN, vm, 1e-6);
}

async function* beside(name: string, solves: number, mostMicroseconds?: number): AsyncGenerator<Measurement> {
  const theirs = peer<PeerFlow>("flow.py", name, `${solves}`);
  const samples = await withPool(async (pool) => {
    const request = { study: await openFile(pool, theirs.path), repeat: solves };
    // This first batch also lets the optimising compiler catch up.
    mustMatch(name, await pool.call("flow", request), theirs);
    return repeat(BATCHES, async () => (await pool.call("flow", request)).elapsed_ms * 1000);
  }, 1);
  const what = `AC flow from a flat start, ${figure(theirs.vm_pu.length)} buses`;
  const native = median(theirs.microseconds);
  yield { what, samples, unit: "µs", ...(mostMicroseconds && { target: { atMost: mostMicroseconds } }) };
  yield {
    what: "The same, over native lightsim2grid",
    samples: samples.map((sample) => sample / native),
    unit: "times",
    target: { atMost: 1.25 },
    note: `lightsim2grid with KLU: ${figure(native, 0)} µs`,
  };
}

async function growth(pool: Pool, name: string): Promise<Measurement[]> {
  const study = await openFile(pool, peer<PeerFlow>("flow.py", name, "1").path);
  const measurements: Measurement[] = [];
  const time = async (work: string, run: () => Promise<{ elapsed_ms: number }>): Promise<void> => {
    const samples = await repeat(3, async () => (await run()).elapsed_ms);
    const what = `${work}, ${figure(study.network.buses.length)} buses`;
    measurements.push({ what, samples, unit: "ms", note: `${figure(megabytes(pool), 0)} MB so far` });
  };
  await time("AC flow", () => pool.call("flow", { study, repeat: 200 }));
  await time("All outages in AC", () => pool.call("flow", { study, outages: "circuit" }));
  await time("All outages in DC", () =>
    pool.call("flow", { study: { ...study, physics: "dc" }, outages: "circuit" }),
  );
  await time("Fault currents", () => pool.call("fault", { study }));
  await time("PV curve", () => pool.call("margin", { study }));
  return measurements;
}

async function* largest(name: string): AsyncGenerator<Measurement> {
  const theirs = peer<PeerFlow>("flow.py", name, "1");
  const runs = await repeat(3, () =>
    withPool(async (pool) => {
      const started = performance.now();
      const flow = await pool.call("flow", { study: await openFile(pool, theirs.path) });
      const seconds = (performance.now() - started) / 1000;
      mustMatch(name, flow, theirs);
      return { seconds, megabytes: megabytes(pool) };
    }, 1),
  );
  const what = `Read and solve ${figure(theirs.vm_pu.length)} buses`;
  yield { what, samples: runs.map((run) => run.seconds), unit: "s", target: { atMost: 2 } };
  yield {
    what: "Its worker's memory",
    samples: runs.map((run) => run.megabytes),
    unit: "MB",
    target: { atMost: 300 },
  };
}

export default {
  title: "Power flow",
  async *run() {
    yield* beside("case24_ieee_rts", 10_000);
    yield* beside("case118", 3000, 150);
    yield* beside("case1354pegase", 200);
    yield* largest("case9241pegase");
    for (const name of ["case24_ieee_rts", "case_ACTIVSg200", "case2383wp"])
      yield* await withPool((pool) => growth(pool, name), 1);
  },
} satisfies Suite;
