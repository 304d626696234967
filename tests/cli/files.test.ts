import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { gridwright, json, scratchFile } from "./gridwright.ts";

const FIVE_BUS = "tests/fixtures/five-bus.m";
const ONE_WORKER = ["--workers", "1"];

test("list names every built-in case", () => {
  const { cases, studies } = json("list");
  expect(cases.map(({ name }) => name).sort()).toEqual(
    ["colombia93", "garver", "garver-ac", "ieee118", "ieee24", "ieee24-ac", "rts24", "south46"].sort(),
  );
  expect(studies.map(({ name }) => name)).toContain("snake-garver-l1");
});

test("convert reports on a file, and writes a folder of tables that solves alike", () => {
  const folder = scratchFile("tables");
  const { report } = json("convert", FIVE_BUS, folder);
  expect(report.read[0]).toContain("5 buses, 5 circuits, 4 candidate circuits");
  expect(readdirSync(folder).sort()).toEqual([
    "branches.csv",
    "buses.csv",
    "links.csv",
    "settings.csv",
    "units.csv",
  ]);
  expect(readFileSync(`${folder}/buses.csv`, "utf8")).toContain("99,'=1+1,isolated");
  expect(json("flow", folder).buses).toEqual(json("flow", FIVE_BUS).buses);
});

test("flags make a planning study of an operating case", () => {
  // 160 MW must cross a line of 120 MW and a transformer of 90 MW, at 5 + 10 x reactance each.
  const flags = [
    "--physics",
    "dc",
    "--demand-growth",
    "100%",
    "--capacity-growth",
    "100",
    "--candidates",
    "1",
  ];
  const priced = [...flags, "--candidate-cost", "5,10", ...ONE_WORKER];
  expect(json("plan", "tests/fixtures/three-bus.raw", ...priced).cost.total).toBeCloseTo(6 + 5.8, 9);
  const bypassed = json(
    "plan",
    "tests/fixtures/three-bus.raw",
    ...priced,
    "--new-corridors",
    "1-3,0.1,200,7",
  );
  expect(bypassed.plan.circuits).toMatchObject([{ from: 1, to: 3, count: 1 }]);
});

test("the template plans, and its link gives the same result as its workbook", () => {
  const workbook = scratchFile("network.xlsx");
  expect(gridwright("template", workbook).code).toBe(0);
  const flags = ["--physics", "dc", "--security", "circuit", "--seed", "7"];
  const link = gridwright("convert", workbook, "--to", "link", ...flags).stdout.trim();
  const direct = json("plan", workbook, ...flags, ...ONE_WORKER);
  const shared = json("run", `https://example.org/planner/${link}`, ...ONE_WORKER);
  // Town's 220 MW needs three circuits of 150 MW to survive the loss of one.
  expect(direct.plan.circuits.reduce((sum, { count }) => sum + count, 0)).toBeGreaterThanOrEqual(2);
  expect([shared.seed, shared.plan, shared.cost]).toEqual([7, direct.plan, direct.cost]);
});

test("an exported plan flows at the voltages of its check", () => {
  const [path, plan] = [scratchFile("plan.m"), ["--build", "2-6x3 3-5x2 4-6x3"]];
  const check = json("check", "garver-ac", ...plan);
  expect([check.status, gridwright("convert", "garver-ac", path, ...plan).code]).toEqual(["feasible", 0]);
  const flow = json("flow", path);
  expect(flow.branches).toHaveLength(6 + 8);
  for (const [index, vm] of check.states[0].snapshot.vm_pu.entries())
    expect(flow.buses[index].vm_pu).toBeCloseTo(vm, 6);
});

test("a failed conversion names the place, and leaves the output as it was", () => {
  const garbled = scratchFile("bad.m", readFileSync(FIVE_BUS, "utf8").replace("120\t30", "12O\t30"));
  const output = scratchFile("kept.json", "mine");
  const { code, stderr } = gridwright("convert", garbled, output);
  expect([code, stderr]).toEqual([2, `error: ${garbled}, line 9, column 7: "12O" is not a number.\n`]);
  expect(readFileSync(output, "utf8")).toBe("mine");

  expect(gridwright("convert", FIVE_BUS, output, "--layout").code).toBe(0);
  expect(JSON.parse(readFileSync(output, "utf8")).network.buses[0].position).toHaveLength(2);
  expect(readdirSync(dirname(output))).toEqual(["kept.json"]);
});

test.each([
  ["out.xyz", [], "Cannot tell the format"],
  ["out.m", ["--new-corridors", "1-9"], "bus 9, which does not exist"],
  ["out.m", ["--demand-growth", "lots"], "--demand-growth"],
])("convert to %s with %j is refused", (name, flags, words) => {
  const output = scratchFile(name);
  const { code, stderr } = gridwright("convert", "garver", output, ...flags);
  expect([code, existsSync(output)]).toEqual([2, false]);
  expect(stderr).toContain(words);
});
