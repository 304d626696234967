/** Our MATPOWER exports, opened and solved by MATPOWER itself under Octave. */

import { statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join, parse } from "node:path";
import type { FlowBus, Study } from "#engine/types";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import { output } from "../../scripts/shell.ts";
import { needProgram } from "../../scripts/tools.ts";
import {
  type Check,
  filesIn,
  folders,
  inScratchFolder,
  open,
  VOLTAGE_TOLERANCE_PU,
  voltageGap,
  within,
} from "./outside.ts";

const MOST_BYTES = 2 ** 20;
/** Both solvers stop at about this share of the cost. */
const COST_TOLERANCE = 1e-5;
const RAW_FIXTURES = ["remote-regulation", "lcc-reactive-sign", "line-reactor-outage", "every-section-v35"];

function matpower<Answer>(task: string, ...paths: string[]): Answer[] {
  const octave = needProgram("GRIDWRIGHT_OCTAVE", ["octave-cli", "octave"], "octave");
  const printed = output(
    octave,
    ["--norc", "tests/validation/octave.m", folders.matpower, task, ...paths],
    true,
  );
  if (!printed) throw new Error("MATPOWER could not be run.");
  return JSON.parse(printed.slice(printed.lastIndexOf("\n") + 1)) as Answer[];
}

async function exportTo(pool: Pool, folder: string, study: Study, name = "exported"): Promise<string> {
  const { files } = await pool.call("export", { study, format: "matpower", name });
  await writeFile(join(folder, `${name}.m`), files[0]?.content ?? "");
  return join(folder, `${name}.m`);
}

async function compareFlow(pool: Pool, study: Study): Promise<string> {
  return inScratchFolder(async (folder) => {
    const path = await exportTo(pool, folder, study);
    // An export with a plan stands at that plan's checked point, and any other as the study does.
    const solved = study.plan.circuits.length > 0 ? await open(pool, path) : study;
    const [theirs = []] = matpower<FlowBus[]>("flow", path);
    if (theirs.length === 0) throw new Error("MATPOWER's flow diverged");
    const { buses } = await pool.call("flow", { study: solved });
    return within(voltageGap(buses, theirs), VOLTAGE_TOLERANCE_PU, "voltages");
  });
}

/** Without what is only kept for export, such as capability curves, which MATPOWER would apply. */
async function compareCost(pool: Pool, given: Study): Promise<string> {
  const study = { ...given, network: { ...given.network, kept_matpower: "" } };
  return inScratchFolder(async (folder) => {
    const [theirs] = matpower<{ solved: boolean; cost: number }>("opf", await exportTo(pool, folder, study));
    const { cost, summary } = await pool.call("opf", { study });
    if (cost === null || !theirs?.solved)
      throw new Error(cost === null ? summary : "MATPOWER found no optimum");
    return within(Math.abs(cost / theirs.cost - 1), COST_TOLERANCE, "costs, as shares,");
  });
}

async function compareRoundTrips(pool: Pool, paths: string[]): Promise<string> {
  return inScratchFolder(async (folder) => {
    const pairs: string[] = [];
    for (const path of paths) {
      pairs.push(path, await exportTo(pool, folder, await open(pool, path), `copy_${parse(path).name}`));
    }
    const changes = matpower<string>("same", ...pairs).map(
      (names, at) => names && `${parse(paths[at] ?? "").name}: ${names}`,
    );
    if (changes.some(Boolean)) throw new Error(changes.filter(Boolean).join("; "));
    return `all ${changes.length} come back with every field as it was`;
  });
}

export function octaveChecks(pool: Pool): Check[] {
  const own = (folder: string, name: string): string => join(folders.matpower, folder, `${name}.m`);
  const cases = filesIn(join(folders.matpower, "data"), /^case.*\.m$/).filter(
    (path) => statSync(path).size < MOST_BYTES,
  );
  const linked = own("lib/t", "t_case9_dcline");
  const each = (paths: string[], what: string, compare: typeof compareFlow): Check[] =>
    paths.map((path) => ({
      what: `${parse(path).base}, ${what}`,
      run: async () => compare(pool, await open(pool, path)),
    }));
  const flows = ["case300", "case_ACTIVSg500", "case_RTS_GMLC"].map((name) => own("data", name));
  const planned = async (): Promise<string> => {
    const { study } = await pool.call("open", { name: "garver-ac" });
    const { plan, summary } = await runPlan(pool, {
      ...study,
      search: { ...study.search, trials: 1, evaluations: 200 },
    });
    if (!plan) throw new Error(summary);
    return compareFlow(pool, { ...study, plan });
  };
  return [
    {
      what: "round trips",
      run: () => compareRoundTrips(pool, [...cases, linked, "tests/fixtures/matpower/trip.m"]),
    },
    ...each(
      [...flows, linked, ...RAW_FIXTURES.map((name) => `tests/fixtures/raw/${name}.raw`)],
      "flow",
      compareFlow,
    ),
    ...each(
      [linked, own("lib/t", "t_auction_case"), "tests/fixtures/matpower/dispatchable-load.m"],
      "least cost",
      compareCost,
    ),
    { what: "garver-ac with a plan built, flow", run: planned },
  ];
}
