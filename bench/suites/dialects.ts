import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openCase } from "../../host/cli/open.ts";
import type { Pool } from "../../host/pool.ts";
import { needPython } from "../../scripts/tools.ts";
import { megabytes, mustAgree, peer, repeat, type Suite, withPool } from "../suite.ts";

const BUSES = 10_000;
const FILES = {
  pypsa: "PyPSA's folder",
  "pypsa.zip": "a ZIP of it",
  "pandapower.json": "pandapower's JSON",
  "pandapower.xlsx": "pandapower's workbook",
  matpower: "MATPOWER's tables",
  rts: "RTS-GMLC's tables",
};

async function opening(pool: Pool, path: string): Promise<{ time: number; memory: number }> {
  const started = performance.now();
  const { study } = await openCase(pool, path);
  const time = (performance.now() - started) / 1000;
  mustAgree("The number of buses", study.network.buses.length, BUSES, 0);
  return { time, memory: megabytes(pool) };
}

export default {
  title: "Other tools' files",
  async *run() {
    needPython(["pandapower", "pypsa", "openpyxl", "xlsxwriter"]);
    const folder = await mkdtemp(join(tmpdir(), "gridwright-"));
    try {
      const theirs = peer<Record<string, number>>("tools.py", folder);
      for (const [file, format] of Object.entries(FILES)) {
        const runs = await repeat(3, () => withPool((pool) => opening(pool, join(folder, file)), 1));
        yield {
          what: `Open 10,000 buses from ${format}`,
          samples: runs.map((run) => run.time),
          unit: "s",
          target: { atMost: 2 },
          note: theirs[file] ? `The tool itself: ${theirs[file].toFixed(2)} s` : "",
        };
        const samples = runs.map((run) => run.memory);
        yield { what: "Its worker's memory", samples, unit: "MB", target: { atMost: 300 } };
      }
    } finally {
      await rm(folder, { recursive: true });
    }
  },
} satisfies Suite;
