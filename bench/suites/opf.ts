import { figure } from "../../host/format.ts";
import {
  type Measurement,
  median,
  mustAgree,
  openFile,
  peer,
  repeat,
  type Suite,
  withPool,
} from "../suite.ts";

interface PeerOpf {
  path: string;
  cost: number;
  milliseconds: number[];
}

async function* beside(name: string, solves: number, mostMs?: number): AsyncGenerator<Measurement> {
  const theirs = peer<PeerOpf>("opf.py", name);
  const { buses, samples } = await withPool(async (pool) => {
    const request = { study: await openFile(pool, theirs.path), repeat: solves };
    // This first batch also lets the optimising compiler catch up.
    const { cost, buses } = await pool.call("opf", request);
    mustAgree(`The cost of ${name}`, cost ?? Number.NaN, theirs.cost, 1e-5 * theirs.cost);
    return { buses, samples: await repeat(7, async () => (await pool.call("opf", request)).elapsed_ms) };
  }, 1);
  const what = `AC optimal power flow, PGLib's ${buses.length} buses`;
  const pypower = median(theirs.milliseconds);
  yield { what, samples, unit: "ms", ...(mostMs && { target: { atMost: mostMs } }) };
  yield {
    what: "PYPOWER's time over ours",
    samples: samples.map((sample) => pypower / sample),
    unit: "times",
    target: { atLeast: 50 },
    note: `PYPOWER: ${figure(pypower, 0)} ms`,
  };
}

export default {
  title: "Optimal power flow",
  async *run() {
    yield* beside("case24_ieee_rts", 200, 15);
    yield* beside("case118_ieee", 30);
  },
} satisfies Suite;
