import type { Network, Study } from "#engine/types";
import { runWorkflow } from "../../host/driver.ts";
import type { Pool } from "../../host/pool.ts";
import { builtin, type Measurement, megabytes, repeat, type Suite, withPool } from "../suite.ts";

/** The cheapest N-1 secure plans known for IEEE 24. */
const SECURE_DC = "1-5 3-24 4-9 6-10x2 7-8x2 10-11 11-13 14-16 15-24 16-17";
const SECURE_AC =
  "1-5 3-24 4-9 6-10x2 7-8x2 14-23 15-24 reactive:3=205 reactive:9=463 reactive:12=80 reactive:24=395";
/** The engine's compiler optimises what has run for a while, so runs within this time are not counted. */
const WARM_UP_MS = 1000;

async function built(pool: Pool, name: string, text: string): Promise<Study> {
  const study = await builtin(pool, name);
  return { ...study, plan: await pool.call("parse_plan", { study, text }) };
}

/** Copies of a network on a square lattice, each tied to its neighbours by two lines. */
function tiled(network: Network, copies: number): Network {
  const side = Math.ceil(Math.sqrt(copies));
  const each = <Item>(items: Item[], shifted: (item: Item, by: number) => Item): Item[] =>
    Array.from({ length: copies }, (_, copy) => items.map((item) => shifted(item, copy * 100))).flat();
  const corridors = each(network.corridors, (line, by) => ({
    ...line,
    from: line.from + by,
    to: line.to + by,
  }));
  const [model] = network.corridors.filter(({ rating_mva }) => rating_mva === 500);
  for (let copy = 0; model && copy < copies; copy++)
    for (const other of [(copy + 1) % side === 0 ? copies : copy + 1, copy + side].filter(
      (other) => other < copies,
    ))
      for (const bus of [13, 21])
        corridors.push({ ...model, from: copy * 100 + bus, to: other * 100 + bus, existing: 1 });
  return {
    ...network,
    buses: each(network.buses, (bus, by) => ({
      ...bus,
      id: bus.id + by,
      kind: by > 0 && bus.kind === "slack" ? "voltage" : bus.kind,
    })),
    units: each(network.units, (unit, by) => ({ ...unit, bus: unit.bus + by })),
    corridors,
    dispatches: [],
  };
}

async function timeRisk(
  pool: Pool,
  what: string,
  study: Study,
  runs: number,
  atMost?: number,
): Promise<Measurement> {
  const warmAt = performance.now() + WARM_UP_MS;
  while (performance.now() < warmAt) await runWorkflow(pool, "risk", { study });
  const started = performance.now();
  const results = await repeat(runs, () => runWorkflow(pool, "risk", { study }));
  const [[first], whole] = [results, (performance.now() - started) / runs];
  return {
    what,
    samples: results.map((risk) => risk.elapsed_ms),
    unit: "ms",
    ...(atMost && { target: { atMost } }),
    note: `${first?.triggers} triggers, worst ${first?.worst_mw.toFixed(0)} MW; ${whole.toFixed(0)} ms with messages and summing up`,
  };
}

async function ieee24(pool: Pool): Promise<Measurement[]> {
  const pairs = "IEEE 24, pairs at a bus";
  return [
    await timeRisk(pool, `${pairs}, unexpanded, DC`, await builtin(pool, "ieee24"), 20, 5),
    await timeRisk(pool, `${pairs}, secure plan, DC`, await built(pool, "ieee24", SECURE_DC), 20, 5),
    await timeRisk(
      pool,
      `${pairs}, unexpanded, AC`,
      { ...(await builtin(pool, "ieee24")), physics: "ac" },
      5,
      200,
    ),
    await timeRisk(pool, `${pairs}, secure plan, AC`, await built(pool, "ieee24-ac", SECURE_AC), 5, 200),
  ];
}

async function ieee118(pool: Pool): Promise<Measurement[]> {
  const study: Study = { ...(await builtin(pool, "ieee118")), physics: "dc" };
  const measured: Measurement[] = [];
  for (const triggers of ["bus-pairs", "all-pairs"] as const) {
    const what = `IEEE 118, ${triggers}, DC`;
    measured.push(await timeRisk(pool, what, { ...study, cascade: { ...study.cascade, triggers } }, 3, 5000));
    measured.push({
      what: `${what}: a worker's memory`,
      samples: [megabytes(pool)],
      unit: "MB",
      target: { atMost: 256 },
    });
  }
  return measured;
}

/** The same 20 triggers in the first copy, on ever more copies of IEEE 24 with its secure plan. */
async function growth(pool: Pool): Promise<Measurement[]> {
  const one = await built(pool, "ieee24", SECURE_DC);
  const added = (corridor: number): number =>
    one.plan.circuits.find(
      ({ from, to }) =>
        from === one.network.corridors[corridor]?.from && to === one.network.corridors[corridor]?.to,
    )?.count ?? 0;
  const corridors = one.network.corridors.map((line, index) => ({
    ...line,
    existing: line.existing + added(index),
  }));
  const list = (await runWorkflow(pool, "risk", { study: one })).cascades
    .slice(0, 20)
    .map(({ trip }) => trip);
  const measured: Measurement[] = [];
  for (const copies of [1, 10, 100]) {
    const study: Study = {
      ...one,
      network: tiled({ ...one.network, corridors: corridors.filter(({ existing }) => existing > 0) }, copies),
      plan: { ...one.plan, circuits: [] },
      operation: { ...one.operation, dispatch: "fixed" },
      cascade: { ...one.cascade, triggers: "list", list: Array.from({ length: 50 }, () => list).flat() },
    };
    const results = await repeat(3, () => runWorkflow(pool, "risk", { study }));
    const steps = results[0]?.cascades.reduce((sum, row) => sum + row.steps, 0) ?? 1;
    measured.push({
      what: `One DC cascade on ${copies * 24} buses`,
      samples: results.map((risk) => (risk.elapsed_ms / risk.cascades.length) * 1000),
      unit: "µs",
      note: `${(steps / study.cascade.list.length).toFixed(1)} steps each; ${megabytes(pool).toFixed(0)} MB`,
    });
  }
  return measured;
}

async function frontier(pool: Pool, seeds: number): Promise<Measurement[]> {
  const study = await builtin(pool, "qorbani-ieee24");
  const results = await repeat(seeds, (seed) =>
    runWorkflow(pool, "frontier", { study: { ...study, search: { ...study.search, seed: seed + 1 } } }),
  );
  const worst = (values: number[] | undefined): number => values?.[1] ?? Number.NaN;
  const what = "IEEE 24 frontier, DC";
  return [
    { what, samples: results.map((result) => result.elapsed_ms / 1000), unit: "s", target: { atMost: 60 } },
    {
      what: `${what}: plans`,
      samples: results.map(({ points }) => points.length),
      unit: "",
      target: { atLeast: 5 },
    },
    {
      what: `${what}: cut in the secure plan's worst blackout`,
      samples: results.map(
        ({ points }) => 100 * (1 - worst(points.at(-1)?.values) / worst(points[0]?.values)),
      ),
      unit: "%",
      target: { atLeast: 50 },
    },
  ];
}

export default {
  title: "Cascades",
  async *run({ long }) {
    yield* await withPool(ieee24, 1);
    yield* await withPool(ieee118);
    yield* await withPool(growth, 1);
    yield* await withPool((pool) => frontier(pool, long ? 5 : 1));
  },
} satisfies Suite;
