/** Preventive N-1 DC dispatch by PyPSA, and the same study for the engine. The benchmark and the validation share it. */

import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Study } from "#engine/types";
import type { Pool } from "../host/pool.ts";
import { needPython } from "../scripts/tools.ts";
import { openFile, peer } from "./suite.ts";

/** By PGLib case: what multiplies its ratings, so that a secure dispatch exists and costs more than an intact one. */
export const RATING_FACTORS = {
  case5_pjm: 1,
  case39_epri: 1.4,
  case57_ieee: 1,
  case118_ieee: 1.5,
  case500_goc: 1.2,
};

/** As a share of the cost. */
export const COST_TOLERANCE = 1e-6;

export interface PeerDispatch {
  cost: number;
  intact_cost: number;
  outages: number;
  milliseconds: number;
  /** The part that HiGHS took. */
  solver_ms: number;
}

export async function preventiveByPypsa(
  pool: Pool,
  name: keyof typeof RATING_FACTORS,
): Promise<{ study: Study; theirs: PeerDispatch }> {
  needPython(["pypsa"]);
  const folder = await mkdtemp(join(tmpdir(), "gridwright-"));
  try {
    const path = join(folder, `${name}.m`);
    const theirs = peer<PeerDispatch>("scopf.py", name, `${RATING_FACTORS[name]}`, path);
    const read = await openFile(pool, path);
    return {
      study: { ...read, physics: "dc", criteria: { ...read.criteria, security: "circuit", redispatch: 0 } },
      theirs,
    };
  } finally {
    await rm(folder, { recursive: true });
  }
}
