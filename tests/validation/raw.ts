/** Random RAW files give PowSyBl's voltages, and MATPOWER's samples the networks of the files beside them. */

import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { FlowBus, Network } from "#engine/types";
import type { Pool } from "../../host/pool.ts";
import {
  ask,
  type Check,
  folders,
  inScratchFolder,
  open,
  VOLTAGE_TOLERANCE_PU,
  voltageGap,
  within,
} from "./outside.ts";

const RANDOM_FILES = 150;
/** PowSyBl's Newton method does not always converge from a flat start. */
const MOST_UNSOLVED = 10;
const TWINS = ["t_case9_save2psse", "t_psse_case2", "t_psse_case3"];
/** The MATPOWER files keep four significant digits at the least. */
const TOLERANCE = 1e-4;
/** A transformer's first line, up to and including MAG1 and MAG2. */
const MAGNETISING = /^((?:\s*\d+,){3}\s*'..',(?:\s*\d,){3})[^,]*,[^,]*/gm;
const DROPPED_SECTIONS = /(BEGIN (?:VOLTAGE SOURCE|IMPEDANCE CORRECTION|FACTS).*\s)[\s\S]*?(?=^ *0 \/)/gm;
const STAR_POINT = /^(Star of |STR_PT_|STAR_POINT_)/;

/** Without what MATPOWER's converter drops and Gridwright keeps. */
function asMatpowerReads(raw: string): string {
  return raw.replace(MAGNETISING, "$1 0, 0").replace(DROPPED_SECTIONS, "$1");
}

/** The fields that MATPOWER's tables have no column for. */
const RAW_ONLY =
  /\.(rows?|circuit_ids|transformer|emergency_\w+|subtransient_pu|regulated_bus|reactive_share)\b|units\.\d+\.id/;

/** What both formats hold. MATPOWER labels star points in its own way, and its DC lines are lossless. */
function shared({ base_mva, buses, corridors, units, links }: Network): object {
  const star = { name: "", base_kv: 0, vmin_pu: 0, vmax_pu: 0 };
  const shuntsAt = (id: number, field: "gs_mw" | "bs_mvar"): number =>
    corridors
      .filter((corridor) => corridor.in_service)
      .flatMap((own) =>
        [own.from, own.to].map((end, at) => (end === id ? own.existing * (own[field][at] ?? 0) : 0)),
      )
      .reduce((sum, shunt) => sum + shunt, 0);
  return {
    base_mva,
    buses: buses.map((bus) => ({
      ...bus,
      gs_mw: bus.gs_mw + shuntsAt(bus.id, "gs_mw"),
      bs_mvar: bus.bs_mvar + shuntsAt(bus.id, "bs_mvar"),
      ...(STAR_POINT.test(bus.name) && star),
    })),
    corridors: corridors.map((corridor) => ({ ...corridor, gs_mw: null, bs_mvar: null })),
    units,
    links: links.map(({ from, to, in_service }) => ({ from, to, in_service })),
  };
}

/** Every number and word, by its path. */
function leaves(value: unknown, path: string): [string, unknown][] {
  if (typeof value !== "object" || value === null) return [[path, value]];
  return Object.entries(value).flatMap(([key, inner]) => leaves(inner, `${path}.${key}`));
}

function agree(a: unknown, b: unknown): boolean {
  if (typeof a !== "number" || typeof b !== "number") return a === b;
  return Math.abs(a - b) <= TOLERANCE * Math.abs(b);
}

/** PowSyBl's voltages, without reactive limits and with them. Null where it does not converge. */
interface Solved {
  path: string;
  free: FlowBus[] | null;
  limited: FlowBus[] | null;
}

function compareWithPowsybl(pool: Pool): Promise<string> {
  return inScratchFolder(async (folder) => {
    let [worst, atLimits, unsolved] = [0, 0, 0];
    for (const { path, free, limited } of ask<Solved[]>("powsybl.py", folder, `${RANDOM_FILES}`)) {
      const study = await open(pool, path);
      for (const [q_limits, theirs] of [
        [false, free],
        [true, limited],
      ] as const) {
        const what = `${basename(path)} ${q_limits ? "with" : "without"} reactive limits`;
        const { status, buses, warnings } = await pool.call("flow", { study, q_limits });
        if (status !== "solved") throw new Error(`there is no solution of ${what}`);
        if (!theirs && ++unsolved > MOST_UNSOLVED)
          throw new Error(`PowSyBl diverges too often, as on ${what}`);
        worst = Math.max(worst, voltageGap(buses, theirs ?? []));
        within(worst, VOLTAGE_TOLERANCE_PU, `the voltages of ${what}`);
        atLimits += Number(warnings.some((warning) => warning.startsWith("A reactive limit")));
      }
    }
    return `${within(worst, VOLTAGE_TOLERANCE_PU, "voltages")}; ${atLimits} files meet a reactive limit; PowSyBl diverges in ${unsolved} flows`;
  });
}

export function rawChecks(pool: Pool): Check[] {
  return [{ what: `${RANDOM_FILES} random files`, run: () => compareWithPowsybl(pool) }, ...twinChecks(pool)];
}

function twinChecks(pool: Pool): Check[] {
  async function read(name: string): Promise<Map<string, unknown>> {
    const text = await readFile(join(folders.matpower, "lib/t", name), "latin1");
    const files = [Buffer.from(asMatpowerReads(text), "latin1")];
    const { study } = await pool.call("open", { name }, { files });
    return new Map(leaves(shared(study.network), "network").filter(([path]) => !RAW_ONLY.test(path)));
  }
  return TWINS.map((name) => ({
    what: name,
    async run() {
      const [raw, twin] = [await read(`${name}.raw`), await read(`${name}.m`)];
      const paths = [...new Set([...raw.keys(), ...twin.keys()])];
      const unlike = paths.filter((path) => !agree(raw.get(path), twin.get(path)));
      if (unlike.length === 0) return `all ${paths.length} values agree`;
      throw new Error(unlike.map((path) => `${path} is ${raw.get(path)}, not ${twin.get(path)}`).join("; "));
    },
  }));
}
