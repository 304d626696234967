/** PGLib-OPF's typical, congested (api) and small-angle (sad) sets, against the baseline that comes with them. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Pool } from "../../host/pool.ts";
import { type Check, folders, open } from "./outside.ts";

const MOST_BUSES_OPENED = 3000;
const MOST_BUSES_OPTIMISED = 300;
const COST_TOLERANCE_PERCENT = 0.02;

interface Baseline {
  name: string;
  path: string;
  buses: number;
  circuits: number;
  cost: number;
}

/** A row gives the name, the buses, the branches, the DC cost and the AC cost. */
function baselines(mostBuses: number): Baseline[] {
  const lines = readFileSync(join(folders.pglib, "BASELINE.md"), "utf8").split("\n");
  const rows = lines.filter((line) => line.startsWith("| pglib_opf_")).map((line) => line.split(/\s*\|\s*/));
  return rows
    .map(([, name = "", buses, circuits, , cost]) => ({
      name: name.replace("pglib_opf_", ""),
      path: join(folders.pglib, name.split("__")[1] ?? "", `${name}.m`),
      buses: Number(buses),
      circuits: Number(circuits),
      cost: Number(cost),
    }))
    .filter(({ buses }) => buses <= mostBuses);
}

export function pglibChecks(pool: Pool): Check[] {
  return baselines(MOST_BUSES_OPENED).map(({ name, path, buses, circuits }) => ({
    what: name,
    async run() {
      const { network } = await open(pool, path);
      const read = network.corridors.reduce((sum, corridor) => sum + corridor.existing, 0);
      const found = `${network.buses.length} buses and ${read} circuits`;
      if (network.buses.length === buses && read === circuits) return found;
      throw new Error(`${found}, not ${buses} and ${circuits}`);
    },
  }));
}

export function opfChecks(pool: Pool): Check[] {
  return baselines(MOST_BUSES_OPTIMISED).map(({ name, path, cost }) => ({
    what: name,
    async run() {
      const opf = await pool.call("opf", { study: await open(pool, path) });
      if (opf.status !== "solved" || opf.cost === null) throw new Error(opf.summary);
      const percent = 100 * Math.abs(opf.cost / cost - 1);
      const found = `${opf.cost.toPrecision(7)} $/h against ${cost}, ${percent.toFixed(4)}% apart`;
      if (percent <= COST_TOLERANCE_PERCENT) return found;
      throw new Error(found);
    },
  }));
}
