import type { Pool } from "../../host/pool.ts";
import { type Measurement, median, megabytes, repeat, type Suite, withPool } from "../suite.ts";

/** Sides of square lattices: 2,500, 10,000 and 40,000 buses. */
const SIDES = [50, 100, 200];
const TARGET_BUSES = 10_000;
/** Every so many buses in each direction, one has a unit. */
const UNIT_SPACING = 5;
const LOAD_MW = 4;

/** A MATPOWER case: a lattice with each second rung missing, about as meshed as a real grid. */
function lattice(side: number): Uint8Array {
  const [buses, units, branches]: [string[], string[], string[]] = [[], [], []];
  for (let id = 1; id <= side * side; id++) {
    const [row, column] = [Math.floor((id - 1) / side), (id - 1) % side];
    const generates = row % UNIT_SPACING === 2 && column % UNIT_SPACING === 2;
    const type = generates ? (units.length === 0 ? 3 : 2) : 1;
    buses.push(`${id} ${type} ${LOAD_MW} 1 0 0 1 1 0 230 1 1.1 0.9;`);
    if (generates) units.push(`${id} ${LOAD_MW * UNIT_SPACING ** 2} 0 100 -100 1.02 100 1 200 0;`);
    const join = (other: number): number =>
      branches.push(`${id} ${other} 0.0002 ${0.02 + (id % 7) / 1000} 0.004 250 0 0 0 0 1 -360 360;`);
    if (column > 0) join(id - 1);
    if (row > 0 && (row + column) % 2 === 0) join(id - side);
  }
  const tables = Object.entries({ bus: buses, gen: units, branch: branches });
  const text = tables.map(([name, rows]) => `mpc.${name} = [\n${rows.join("\n")}\n];\n`).join("");
  return Buffer.from(`mpc.baseMVA = 100;\n${text}`);
}

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

async function readAndSolve(pool: Pool, file: Uint8Array): Promise<void> {
  const { study } = await pool.call("open", { name: "lattice" }, { files: [file] });
  const flow = await pool.call("flow", { study });
  if (flow.status !== "solved") throw new Error(flow.summary);
}

async function* growth(): AsyncGenerator<Measurement> {
  const perBus: { time: number; memory: number }[] = [];
  for (const side of SIDES) {
    const [file, buses] = [lattice(side), side * side];
    const runs = await repeat(3, () =>
      withPool(
        async (pool) => ({ time: await seconds(() => readAndSolve(pool, file)), memory: megabytes(pool) }),
        1,
      ),
    );
    const [times, memories] = [runs.map((run) => run.time), runs.map((run) => run.memory)];
    const limit = (atMost: number): object => (buses === TARGET_BUSES ? { target: { atMost } } : {});
    yield {
      what: `Read and solve a lattice of ${buses.toLocaleString("en")} buses`,
      samples: times,
      unit: "s",
      ...limit(2),
    };
    yield { what: "Its worker's memory", samples: memories, unit: "MB", ...limit(300) };
    perBus.push({ time: median(times) / buses, memory: median(memories) / buses });
  }
  const [smaller, largest] = perBus.slice(-2);
  for (const measure of ["time", "memory"] as const) {
    const samples = smaller && largest ? [largest[measure] / smaller[measure]] : [];
    yield {
      what: `The ${measure} for each bus, when the lattice grows fourfold`,
      samples,
      unit: "times",
      target: { atMost: 1.5 },
    };
  }
}

async function eachFormat(pool: Pool): Promise<Measurement[]> {
  const open = (file: Uint8Array) => pool.call("open", { name: "lattice" }, { files: [file] });
  const { study } = await open(lattice(Math.sqrt(TARGET_BUSES)));
  const exported = async (format: "matpower" | "csv" | "xlsx"): Promise<Buffer> => {
    const { files } = await pool.call("export", { study, format, name: "lattice" });
    return Buffer.from(files.map((file) => file.content).join("\n"), files[0]?.base64 ? "base64" : "utf8");
  };
  const files = {
    MATPOWER: await exported("matpower"),
    CSV: await exported("csv"),
    XLSX: await exported("xlsx"),
    "a study file": Buffer.from(await pool.call("save", { study })),
    "a link": Buffer.from(await pool.call("share", { study })),
  };
  const measurements: Measurement[] = [];
  for (const [format, file] of Object.entries(files)) {
    const samples = await repeat(3, () => seconds(() => open(file)));
    measurements.push({
      what: `Read 10,000 buses from ${format}`,
      samples,
      unit: "s",
      note: `${Math.round(file.length / 1000)} kB`,
    });
  }
  const samples = await repeat(3, () => seconds(() => pool.call("layout", { network: study.network })));
  return [...measurements, { what: "Lay out 10,000 buses", samples, unit: "s" }];
}

export default {
  title: "Files",
  async *run() {
    yield* growth();
    yield* await withPool(eachFormat, 1);
  },
} satisfies Suite;
