/** Worked by hand on three equal lines: the fixture's description gives today's flows. */

import { readFileSync } from "node:fs";
import { inflateRawSync } from "node:zlib";
import { expect, test } from "vitest";
import { contingencies, flow, load, opf, transfer } from "../../dist/node/library.js";
import { gridwright, json, scratchFile } from "./gridwright.ts";

const TRIANGLE = "tests/fixtures/secure-triangle.json";
const near = (value: number) => expect.closeTo(value, 3);

function withList(contingency_list: object[]): string {
  const study = JSON.parse(readFileSync(TRIANGLE, "utf8"));
  return scratchFile("listed.json", JSON.stringify({ ...study, criteria: { contingency_list } }));
}

/** The text of each file in a ZIP archive, found by its local header. */
function partsOf(archive: Buffer): string[] {
  return [...archive.toString("latin1").matchAll(/PK.{28}(?=xl\/)/gs)].map(({ index }) => {
    const start = index + 30 + archive.readUInt16LE(index + 26) + archive.readUInt16LE(index + 28);
    return inflateRawSync(archive.subarray(start)).toString();
  });
}

/** With two circuits on 1-3, each carries 60 MW intact, 75 MW with another line out, and 100 MW alone. */
const REPORT = {
  rows: [
    {
      contingency: "one circuit of 2-3",
      today: { status: "fails", monitored: 1, loading_before: near(100 / 120), loading_after: near(1.25) },
      planned: { status: "secure", loading_before: near(0.5), loading_after: near(75 / 120) },
    },
    {
      contingency: "one circuit of 1-2",
      today: { status: "cured", loading_after: near(1.25), redispatch_mw: near(30), loading_cured: near(1) },
      planned: { status: "secure", redispatch_mw: near(0) },
    },
    {
      contingency: "one circuit of 1-3",
      today: { status: "secure", loading_after: near(0.3) },
      planned: { status: "secure", monitored: 1, loading_after: near(100 / 120) },
    },
  ],
};

test("the command and the library rank the contingencies, today's beside the plan's", async () => {
  expect(json("contingencies", TRIANGLE, "--build", "1-3")).toMatchObject({ code: 0, ...REPORT });
  expect(await contingencies(await load(TRIANGLE), { build: "1-3" })).toMatchObject(REPORT);
  const { code, stdout } = gridwright("contingencies", TRIANGLE);
  expect(code).toBe(1);
  expect(stdout).toMatch(/one circuit of 1-2 +Cured +1-3 +83\.3 +125\.0 +30\.0/);
  expect(stdout).toMatch(/bus 2 \+30 MW/);
});

test("the report follows the rules", async () => {
  const study = await load(TRIANGLE);
  const eased = await contingencies(study, { emergencyRating: 125 });
  expect(eased.rows.map(({ today }) => today.status)).toEqual(["secure", "secure", "secure"]);
  const { rows } = await contingencies(study, { security: "none", contingencies: ["buses"] });
  expect(rows.find(({ contingency }) => contingency === "bus 3").today.load_at_risk_mw).toEqual(near(150));
  expect((await contingencies(study, { security: "none" })).notes[0]).toContain("each circuit");
});

test("a contingency of a new corridor has no row today, and repeated names stay apart", () => {
  const { rows } = json("contingencies", "garver", "--build", "2-3 2-6 3-5x2 4-6x3");
  expect(rows.find(({ contingency }) => contingency === "one circuit of 4-6").today).toBeNull();
  const twins = withList(["1-2", "2-3"].map((element) => ({ name: "Tower", elements: [element] })));
  expect(json("contingencies", twins, "--build", "1-3").rows).toMatchObject([
    { contingency: '"Tower (2)"', today: { status: "fails" }, planned: { lost_corridors: [2] } },
    { contingency: '"Tower"', today: { status: "cured" }, planned: { lost_corridors: [0] } },
  ]);
});

test("a name stays text in CSV, XLSX and the printed report", () => {
  const study = withList([{ name: "=1+1 <b>", elements: ["1-2"] }]);
  const [csv, xlsx, html] = ["r.csv", "r.xlsx", "r.html"].map((name) => scratchFile(name));
  for (const out of [csv, xlsx]) expect(gridwright("contingencies", study, "--out", out).code).toBe(0);
  expect(readFileSync(csv, "utf8")).toMatch(/\r\n"""=1\+1 <b>""",Cured,corridor 1-3,83\.3\d*,12[45]/);
  const parts = partsOf(readFileSync(xlsx));
  expect(parts.join()).toContain("=1+1 &lt;b&gt;");
  expect(parts.join()).not.toContain("<f>");
  expect(gridwright("report", study, "--build", "1-3", "--out", html).code).toBe(0);
  expect(readFileSync(html, "utf8")).toMatch(
    /Contingencies at the peak.*=1\+1 &lt;b>.*Cured.*125\.0.*Secure/s,
  );
  expect(gridwright("contingencies", study, "--out", scratchFile("r.txt"))).toMatchObject({ code: 2 });
});

test("transfer capability is found before and after a plan", async () => {
  // 1-3 takes 2/3 of a transfer with one circuit, and 4/5 with two. With another line out it takes all.
  const expected = {
    base_export_mw: near(150),
    intact: { incremental_mw: near(150), total_mw: near(300), corridor: 1 },
    secure: { incremental_mw: near(30), contingency: "one circuit of 1-3" },
    without_plan: {
      intact: { incremental_mw: near(30) },
      secure: { total_mw: near(120), incremental_mw: near(-30) },
    },
  };
  expect(json("transfer", TRIANGLE, "--from", "1", "--to", "3", "--build", "1-3")).toMatchObject(expected);
  expect(await transfer(await load(TRIANGLE), [1], "3", { build: "1-3" })).toMatchObject(expected);
  expect(gridwright("transfer", TRIANGLE, "--from", "1", "--to", "9")).toMatchObject({ code: 2 });
});

test("a plan may be what first joins the two sides", () => {
  const result = json("transfer", "garver", "--from", "6", "--to", "2", "--build", "3-5 4-6x3");
  expect(result.without_plan).toBeNull();
  expect(result.notes.at(-1)).toMatch(/^Without the plan: No circuits join/);
});

test("a flow solves the other contingencies, and says which flags it cannot use", async () => {
  const result = json(
    "flow",
    TRIANGLE,
    "--contingencies",
    "units",
    "--emergency-rating",
    "125",
    "--redispatch",
    "5",
  );
  expect(result.outages.map(({ max_loading }) => max_loading)).toEqual([near(1), near(0.24), near(1)]);
  // From bus 2, a third of the 150 MW goes by 1-3.
  expect(result.contingencies[0]).toMatchObject({ name: "the unit at bus 1", max_loading: near(50 / 150) });
  expect(result.warnings.at(-1)).toContain("--redispatch");
  expect((await flow(await load(TRIANGLE), { outages: "circuit" })).outages).toHaveLength(3);
  expect(gridwright("flow", "rts24", "--emergency-rating", "110")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("needs outages"),
  });
});

test("a list from a file reaches the report, the flow and the cascades", () => {
  const flags = [TRIANGLE, "--contingency-list", scratchFile("list.csv", "name,elements\nBoth,1-3 2-3\n")];
  expect(json("contingencies", ...flags).rows[0]).toMatchObject({
    contingency: '"Both"',
    today: { shed_mw: near(150) },
  });
  expect(json("flow", ...flags).contingencies).toMatchObject([{ name: "Both", unserved_mw: near(150) }]);
  expect(json("cascade", ...flags).cascades).toHaveLength(4);
});

test("preventive security has a price in the library too", async () => {
  // Bus 1 may send only 120 MW, and the other 30 MW cost 20 $/MWh more.
  const study = await load(withList([{ name: "", elements: ["1-2"] }]));
  expect((await opf(study, { redispatch: 0 })).security).toMatchObject({ price: near(600) });
  expect((await opf(await load(TRIANGLE), { security: "circuit" })).status).toBe("infeasible");
});

test("a cascade starts from the study's contingencies, or from any element", () => {
  expect(json("cascade", TRIANGLE, "--trip", "bus:3").shed_mw).toEqual(near(150));
  expect(json("cascade", TRIANGLE, "--trip", "unit:1").shed_mw).toEqual(near(0));
  expect(json("cascade", TRIANGLE, "--contingencies", "units").cascades).toHaveLength(5);
  expect(
    json("cascade", TRIANGLE, "--contingencies", "units", "--triggers", "circuit").cascades,
  ).toHaveLength(3);
});
