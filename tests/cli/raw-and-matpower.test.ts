/** RAW and MATPOWER files as other tools write them. Expected values are worked by hand, or are MATPOWER's. */

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "vitest";
import { runWorkflow } from "../../host/driver.ts";
import { openPool } from "../../host/node/pool.ts";
import { gridwright, json, scratchFile } from "./gridwright.ts";

const pool = await openPool(1);
afterAll(() => pool.close());

const path = (name) =>
  fileURLToPath(
    new URL(`../fixtures/${name.endsWith(".raw") ? "raw" : "matpower"}/${name}`, import.meta.url),
  );

async function opened(bytes, changes = {}) {
  return {
    ...(await pool.call("open", { name: "case" }, { files: [Buffer.from(bytes)] })).study,
    ...changes,
  };
}

const open = (name, changes) => opened(readFileSync(path(name)), changes);
const flow = async (name, request = {}, changes = {}) =>
  pool.call("flow", { study: await open(name, changes), ...request });
const opf = async (name, physics = "ac") => pool.call("opf", { study: await open(name, { physics }) });
const fault = async (name) => pool.call("fault", { study: await open(name) });
const voltage = (result, id) => result.buses.find((bus) => bus.id === id).vm_pu;
const exported = async (study) =>
  (await pool.call("export", { study, format: "matpower", name: "out" })).files[0].content;

async function checkOutages(name) {
  const study = await open(name, { physics: "dc" });
  return runWorkflow(pool, "check", {
    study: { ...study, criteria: { ...study.criteria, security: "circuit" } },
  });
}

describe("RAW", () => {
  test("a star leg that is zero but for rounding is a tie", async () => {
    const dc = await flow("star-leg-zero.raw", {}, { physics: "dc" });
    expect(dc.branches.map((leg) => leg.p_from_mw)).toEqual(
      [75, -60, -15].map((mw) => expect.closeTo(mw, 6)),
    );
    const ac = await flow("star-leg-zero.raw");
    expect([voltage(ac, 2), voltage(ac, 3)]).toEqual([0.9915, 0.9808].map((pu) => expect.closeTo(pu, 4)));
  });

  test("a lost line takes its reactors with it", async () => {
    const { outages } = await flow("line-reactor-outage.raw", { outages: "circuit" });
    expect(outages[0].min_vm_pu).toBeCloseTo(0.9069, 4);
  });

  test("a three-winding transformer is lost whole", async () => {
    const { status, violations } = await checkOutages("three-winding-outage.raw");
    expect(status).toBe("violated");
    expect(violations).not.toEqual([]);
    const { outages } = await flow("three-winding-outage.raw", { outages: "circuit" }, { physics: "dc" });
    expect(outages).toHaveLength(4);
    expect(Math.max(...outages.map((outage) => outage.max_loading)) * 21).toBeCloseTo(22.86, 2);
  });

  test("a breaker is no circuit", async () => {
    expect((await checkOutages("breaker-v35.raw")).status).toBe("feasible");
  });

  test("line-commutated converters draw reactive power, with or without limits", async () => {
    for (const q_limits of [false, true]) {
      const lowest = voltage(await flow("lcc-reactive-sign.raw", { q_limits }), 2);
      expect(lowest).toBeLessThan(0.908);
      expect(lowest).toBeGreaterThan(0.85);
    }
  });

  test("a winding's voltage base is applied once", async () => {
    expect(voltage(await flow("nomv-cz2.raw"), 2)).toBeCloseTo(0.9337, 4);
  });

  test("a wind machine in mode 3 holds its power factor", async () => {
    for (const q_limits of [false, true]) {
      expect(voltage(await flow("wind-wmod3.raw", { q_limits }), 2)).toBeCloseTo(0.9055, 4);
    }
  });

  test("a unit's step-up reactance limits its fault current", async () => {
    expect((await fault("step-up.raw")).buses[0].current_pu).toBeCloseTo(1 / 0.35, 6);
  });

  test("a unit holds the bus that it regulates, in a flow and at the start of a PV curve", async () => {
    expect(voltage(await flow("remote-regulation.raw"), 2)).toBeCloseTo(1.02, 8);
    const margin = await pool.call("margin", { study: await open("remote-regulation.raw"), q_limits: true });
    expect([margin.status, voltage(margin, 2)]).toEqual(["solved", expect.closeTo(1.02, 8)]);
  });

  test("an open breaker in a substation cuts off its load", async () => {
    expect((await flow("substation-v35.raw")).unserved_mw).toBeCloseTo(50, 6);
  });

  test.each(["raw-whole-case-ic1.raw", "raw-apostrophe.raw"])("%s opens", async (name) => {
    expect(voltage(await flow(name), 2)).toBeCloseTo(0.9835, 4);
  });

  test.each(["remote-regulation.raw", "lcc-reactive-sign.raw", "line-reactor-outage.raw"])(
    "%s gives the same voltages as a MATPOWER file, with or without our own tables",
    async (name) => {
      const [study, expected] = [await open(name), (await flow(name)).buses];
      const text = await exported(study);
      for (const copy of [text, text.replace(/^%column_names%.*$/gm, "")]) {
        const { buses } = await pool.call("flow", { study: await opened(copy) });
        expect(buses.map((bus) => bus.vm_pu)).toEqual(expected.map((bus) => expect.closeTo(bus.vm_pu, 7)));
      }
    },
  );
});

describe("MATPOWER", () => {
  test("version 1 has flows where version 2 has angle limits", async () => {
    expect((await opf("v1_solved_a.m")).cost).toBeCloseTo(200, 3);
  });

  test("a dispatchable load keeps its power factor", async () => {
    const { cost, generators } = await opf("dispatchable-load.m");
    expect(cost).toBeCloseTo(-6773.63, 1);
    expect(generators[1].q_mvar / generators[1].p_mw).toBeCloseTo(0.75, 6);
  });

  test("a link that would make energy follows MATPOWER's formula, with a warning", () => {
    const { cost, assumptions } = json("opf", path("link-reverse-loss.m"), "--physics", "dc");
    expect(cost).toBeCloseTo(950, 6);
    expect(assumptions.join()).toContain("Link 1-2 makes energy when it runs backwards");
  });

  test("a cost curve whose slope falls is refused", async () => {
    await expect(opf("falling-slope-cost.m", "dc")).rejects.toThrow("not convex");
  });

  test("another tool's gen_extra is not ours, and is written back", async () => {
    const name = "gen-extra-named-columns.m";
    expect((await fault(name)).buses[0].current_pu).toBeCloseTo(8.75, 6);
    expect(await exported(await open(name))).toContain(
      "emission_factor\nmpc.gen_extra = [\n\t0.9;\n\t0.8;\n];",
    );
  });

  test("candidate links are named as something that no plan can build", () => {
    const { assumptions } = json("plan", path("hvdc-candidates.m"), "--physics", "dc");
    expect(assumptions.join()).toMatch(/no plan here can build.*branchdc_ne, busdc_ne, convdc_ne/);
  });

  test("a round trip keeps ratings, ramps, start-up costs and fuels, through a study file too", () => {
    const [study, out] = [scratchFile("trip.json"), scratchFile("out.m")];
    json("convert", path("trip.m"), study);
    json("convert", study, out);
    const text = readFileSync(out, "utf8").replace(/\s+/g, " ");
    for (const row of readFileSync(path("trip.m"), "utf8").match(/^\d.*;$/gm)) expect(text).toContain(row);
    expect(text).toContain("mpc.gentype = { 'ST'; 'WT'; };");
    expect(text).toContain("mpc.genfuel = { 'coal'; 'wind'; };");
  });

  test("an export switches its links on", async () => {
    expect(await exported(await open("link-reverse-loss.m"))).toMatch(/mpc = toggle_dcline\(mpc, 'on'\);\n$/);
    expect(await exported(await open("trip.m"))).not.toContain("toggle");
  });
});

describe("what was assumed", () => {
  const [file, said] = [path("lcc-reactive-sign.raw"), "A two-terminal DC line keeps the power factors"];

  test.each(["flow", "opf", "check", "plan", "fault", "margin", "convert"])("shows with %s", (command) => {
    const { stdout, stderr } = gridwright(command, file);
    expect(stdout + stderr).toContain(said);
    expect(json(command, file).assumptions.join()).toContain(said);
  });

  test("stays with a saved study, and stands in its report", () => {
    const [study, report] = [scratchFile("study.json"), scratchFile("report.html")];
    json("convert", file, study);
    expect(gridwright("flow", study).stderr).toContain(`assumed: ${said}`);
    json("report", study, "--physics", "dc", "--out", report);
    expect(readFileSync(report, "utf8")).toContain(said);
  });

  test("of the network itself is gone once the network is mended", () => {
    const unrated = scratchFile(
      "unrated.m",
      readFileSync(path("v1_solved_a.m"), "utf8").replace("0 100 100", "0 0 100"),
    );
    expect(json("check", unrated).assumptions.join()).toContain("No branch has a rating");
    expect(json("check", unrated, "--default-rating", "90").assumptions.join()).not.toContain(
      "No branch has",
    );
  });
});
