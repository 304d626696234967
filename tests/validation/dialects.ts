/** Networks that pandapower and PyPSA saved give their results here, and our exports give ours there. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FlowBus, Study } from "#engine/types";
import { writeExport } from "../../host/cli/export.ts";
import { openCase } from "../../host/cli/open.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import { needPython } from "../../scripts/tools.ts";
import {
  ask,
  type Check,
  folders,
  type Reference,
  VOLTAGE_TOLERANCE_PU,
  voltageGap,
  within,
} from "./outside.ts";

interface Saved extends Reference {
  name: string;
  /** The same network in each of the tool's formats. */
  paths: string[];
  cost?: number | null;
  /** Whether a transformer is a T section with a magnetising branch. */
  has_tee?: boolean;
}

const COST_TOLERANCE = 1e-6;
/** PyPSA's linear flow takes a T section's own reactance, and ours that of the equal pi section. */
const TEE_TOLERANCE = 1e-4;
const NOT_MODELLED = /not modelled/;

function scratchFolder(): string {
  needPython(["pandapower", "pypsa", "openpyxl", "xlsxwriter"]);
  const folder = mkdtempSync(join(tmpdir(), "gridwright-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** PyPSA's buses come in the network's order, with no numbers, and its slack is at 0 degrees. */
function inOrder(study: Study, theirs: FlowBus[]): FlowBus[] {
  const { buses } = study.network;
  const turn = buses.find((bus) => bus.kind === "slack")?.va_deg ?? 0;
  return theirs.map((bus, index) => ({ ...bus, id: buses[index]?.id ?? -1, va_deg: bus.va_deg + turn }));
}

/** Compares the voltages under each physics that the other tool solved. */
async function sameFlows(pool: Pool, study: Study, theirs: Saved, isOrdered: boolean): Promise<string> {
  const found: string[] = [];
  for (const physics of ["ac", "dc"] as const) {
    const expected = theirs[physics];
    if (!expected) continue;
    const { buses } = await pool.call("flow", { study: { ...study, physics } });
    const ours = physics === "ac" ? buses : buses.map((bus) => ({ ...bus, vm_pu: 1 }));
    const gap = voltageGap(ours, isOrdered ? inOrder(study, expected) : expected);
    const tolerance = physics === "dc" && theirs.has_tee ? TEE_TOLERANCE : VOLTAGE_TOLERANCE_PU;
    found.push(within(gap, tolerance, `${physics.toUpperCase()} voltages`));
  }
  if (found.length === 0) throw new Error("the other tool solved neither flow");
  return found.join(", ");
}

function eachFile(saved: Saved[], run: (path: string, theirs: Saved) => Promise<string>): Check[] {
  return saved.flatMap((theirs) =>
    theirs.paths.map((path) => ({
      what: path.slice(path.lastIndexOf(theirs.name)),
      run: () => run(path, theirs),
    })),
  );
}

export function pandapowerChecks(pool: Pool): Check[] {
  return eachFile(ask("with_pandapower.py", "save", scratchFolder()), async (path, theirs) => {
    const { study, report } = await openCase(pool, path);
    const excuse = report.warnings.find((warning) => NOT_MODELLED.test(warning));
    return sameFlows(pool, study, theirs, false).catch((failure) => {
      if (!excuse || theirs.name.startsWith("random")) throw failure;
      return `differs, and says why. ${excuse}`;
    });
  });
}

export function pypsaChecks(pool: Pool): Check[] {
  return eachFile(ask("with_pypsa.py", "save", scratchFolder()), async (path, theirs) => {
    const { study } = await openCase(pool, path);
    const flows = await sameFlows(pool, study, theirs, true);
    if (!theirs.cost) return flows;
    const economics = { ...study.economics, operating_cost: true };
    const { cost } = await pool.call("check", { study: { ...study, physics: "dc", economics } });
    return `${flows}, ${within(Math.abs(cost.operation / theirs.cost - 1), theirs.has_tee ? TEE_TOLERANCE : COST_TOLERANCE, "optimal costs")}`;
  });
}

/** Studies to export: two with their plans, and MATPOWER's cases with taps, shifts and links. */
async function exportable(pool: Pool, name: string): Promise<Study> {
  const isFile = name.endsWith(".m");
  const { study } = await openCase(pool, isFile ? join(folders.matpower, name) : name);
  if (isFile) return study;
  const { plan } = await runPlan(pool, study, {});
  if (!plan) throw new Error("no plan was found");
  return { ...study, plan };
}

const EXPORTED = [
  "garver-ac",
  "ieee24-ac",
  "data/case14.m",
  "data/case118.m",
  "data/case300.m",
  "data/case1354pegase.m",
  "lib/t/t_case9_dcline.m",
];

/** Writes every export, and has the tool solve them all in one run. Ours is the workbook of the same export. */
async function solvedBy(pool: Pool, format: "pandapower" | "pypsa"): Promise<Saved[]> {
  const folder = scratchFolder();
  const paths = EXPORTED.map((_, index) => join(folder, `case${index}`));
  for (const [index, name] of EXPORTED.entries()) {
    const study = await exportable(pool, name);
    await writeExport(await pool.call("export", { study, format, name: "case" }), `${paths[index]}`);
    await writeExport(
      await pool.call("export", { study, format: "xlsx", name: "case" }),
      `${paths[index]}.xlsx`,
    );
  }
  const solved = ask<Reference[]>(`with_${format}.py`, "solve", ...paths);
  return solved.map((own, index) => ({
    ...own,
    name: format,
    paths: [`${paths[index]}`, `${paths[index]}.xlsx`],
  }));
}

export function toolExportChecks(pool: Pool): Check[] {
  return (["pandapower", "pypsa"] as const).flatMap((format) => {
    let all: Promise<Saved[]> | undefined;
    return EXPORTED.map((name, index) => ({
      what: `${name} in ${format}`,
      async run() {
        all ??= solvedBy(pool, format);
        const theirs = (await all)[index];
        if (!theirs?.ac) throw new Error(`${format} found no AC flow`);
        const found: string[] = [];
        for (const path of theirs.paths)
          found.push(await sameFlows(pool, (await openCase(pool, path)).study, theirs, format === "pypsa"));
        return `read back, ${found.join("; as exported, ")}`;
      },
    }));
  });
}
