import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { gridwright, json, scratchFile } from "./gridwright.ts";

const SMALL = ["--trials", "4", "--evaluations", "300"];

function costs({ standings }) {
  return standings.map(({ trials }) => trials.map((trial) => trial.cost));
}

test("compare gives equal budgets, the gap to the optimum, and the same trials on any workers", () => {
  const args = ["compare", "garver", "--methods", "so,cbga", ...SMALL];
  const comparison = json(...args, "--workers", "1");
  expect(comparison).toMatchObject({ code: 0, optimum: 110, tests: [{ first: 0, second: 1 }] });
  for (const { trials, mean, gap, successes } of comparison.standings) {
    expect(trials.map((trial) => trial.evaluations)).toEqual([300, 300, 300, 300]);
    expect(mean).toBeCloseTo(trials.reduce((sum, trial) => sum + trial.cost, 0) / 4, 9);
    expect(gap).toBeCloseTo(mean / 110 - 1, 9);
    expect(successes).toBe(trials.filter((trial) => trial.cost === 110).length);
  }
  expect(costs(json(...args, "--workers", "3", "--proof-time", "0"))).toEqual(costs(comparison));
});

test("a sweep is exported as CSV and LaTeX", () => {
  const [csv, latex] = [scratchFile("table.csv"), scratchFile("table.tex")];
  const sweep = ["--methods", "mabc", "--sweep", "abandon_after=2,6", "--proof-time", "0"];
  expect(gridwright("compare", "garver", ...sweep, ...SMALL, "--csv", csv, "--latex", latex).code).toBe(0);
  const [header, ...rows] = readFileSync(csv, "utf8").trim().split("\r\n");
  expect(header).toMatch(/^Method,Best,Worst,Mean,Deviation,.*,Variance$/);
  expect(rows.map((row) => row.split(",")[0])).toEqual(["mabc abandon_after=2", "mabc abandon_after=6"]);
  expect(readFileSync(latex, "utf8")).toMatch(/k\\\$.*mabc abandon\\_after=6 & /s);
});

test.each([
  [["garver", "--methods", "so,snake"], 'no method "snake"'],
  [["garver", "--sweep", "speed=1,2"], 'Unknown parameter "speed"'],
  [["garver-ac", "--methods", "so,exact"], "exact needs linear equations"],
])("compare refuses %j", (args, cause) => {
  const { code, stderr } = gridwright("compare", ...args);
  expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
