import { expect, test } from "vitest";
import { gridwright, json } from "./gridwright.ts";

const PATIENT = ["--time-limit", "1000"];

test.each([
  ["auto", "none", 123.43],
  ["auto", "circuit", 173.47],
  ["so-sca-series", "none", 123.43],
])("%s reaches Garver's AC reference with security %s", (method, security, cost) => {
  const flags = ["--method", method, "--security", security, "--target", `${cost}`, ...PATIENT];
  const result = json("plan", "garver-ac", ...flags);
  expect(result).toMatchObject({ code: 0, status: "feasible", lower_bound: null, ending: "target" });
  expect(result.cost.total).toBeCloseTo(cost, 1);
  expect(result.cost.circuits + result.cost.reactive).toBeCloseTo(result.cost.total, 9);
  expect(result.plan.circuits[0]).toMatchObject({ from: 2, to: 6 });
  expect(result.plan.reactive[0]).toMatchObject({ bus: 2 });
});

test("the same seed gives the same result on any number of workers", () => {
  const flags = ["--method", "sca", "--trials", "3", "--evaluations", "150", "--seed", "7", ...PATIENT];
  const [one, three] = ["1", "3"].map((workers) => {
    const { plan, cost, evaluations } = json("plan", "garver-ac", ...flags, "--workers", workers);
    return { plan, cost, evaluations };
  });
  expect(one.evaluations).toBe(450);
  expect(three).toEqual(one);
});

test("check names the outage, the element and the amount", () => {
  const result = json("check", "garver-ac", "--build", "2-6 3-5 4-6x2", "--security", "circuit");
  expect(result).toMatchObject({ code: 1, status: "violated" });
  expect(result.violations[0].outage).toMatch(/^\d-\d$/);
  expect(result.violations[0].message).toMatch(/\d-\d.*(bus \d|\d-\d).* [\d.]+ (MW|MVAr|MVA)/);
});

test("the summary leads with a sentence", () => {
  const { stdout } = gridwright(
    "check",
    "garver-ac",
    "--build",
    "2-6x2 3-5x2 4-6x2",
    "--security",
    "circuit",
  );
  expect(stdout).toMatch(/^Build 6 circuits and 44 MVAr for 173\.5 k\$\. It survives all 8 outages\./);
});

test("a budget that buys no plan is a status with its reason", () => {
  const result = json("plan", "garver-ac", "--budget", "50", "--trials", "1");
  expect(result).toMatchObject({ code: 1, plan: null, cost: null });
  expect(result.summary).toContain("budget");
});

test("opf gives a cost, or says what cannot be served", () => {
  expect(json("opf", "garver-ac")).toMatchObject({ code: 1, status: "infeasible", cost: null });
  // With room on the lines, 610 MW at 20 $/MWh and the other 150 MW at 30.
  const roomy = json("opf", "garver-ac", "--physics", "dc", "--build", "2-6x4 4-6x4 3-6x4 5-6x4 3-5x4");
  expect(roomy.cost).toBeCloseTo(16_700, 3);
});

test.each([
  [["plan", "graver"], "graver"],
  [["plan", "garver", "--secure"], "--secure"],
  [["plan", "garver", "--seed", "1e"], "1e"],
  [["plan", "garver", "--time-limit", "soon"], "soon"],
  [["plan", "garver", "--dispatch", "G9"], "G9"],
  [["plan", "garver-ac", "--reactive", "1"], "--reactive"],
  [["plan", "garver-ac", "--method", "exact"], "auto"],
  [["check", "garver", "--build", "2-9"], "9"],
  [["check", "ieee24", "--build", "1-24"], "1-24"],
  [["check", "garver", "--build", "2-6xx"], "2-6xx"],
  [["check", "garver", "--build", "2-6x9"], "2-6"],
])("%j is bad input that names %s", (args, named) => {
  const { code, stdout, stderr } = gridwright(...args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toContain(named);
});
