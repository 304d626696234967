import { describe, expect, test } from "vitest";
import { gridwright, json, scratchFile } from "./gridwright.ts";

const SECURE = "1-5 3-24 4-9 6-10x2 7-8x2 10-11 11-13 14-16 15-24 16-17";

/** Without 1-3, line 2-3 carries 70 MW and trips; bus 4 is then 20 MW short, and overloads 3-4. */
function fourBuses(ratings = [200, 150, 60, 90]) {
  const bus = (id, type, load) => `${id} ${type} ${load} 0 0 0 1 1 0 230 1 1.1 0.9;`;
  const branch = (ends, index) => `${ends} 0 0.1 0 ${ratings[index]} 0 0 0 0 1 -360 360;`;
  return scratchFile(
    "four.m",
    `function mpc = four
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [${bus(1, 3, 0)} ${bus(2, 1, 80)} ${bus(3, 1, 120)} ${bus(4, 2, 0)}];
mpc.gen = [1 150 0 99 -99 1 100 1 200 0; 4 50 0 99 -99 1 100 1 100 0];
mpc.branch = [${["1 2", "1 3", "2 3", "3 4"].map(branch).join(" ")}];
mpc.gencost = [2 0 0 2 20 0; 2 0 0 2 10 0];
`,
  );
}

const FIXED = ["--physics", "dc", "--dispatch", "fixed"];
const told = ({ steps }) =>
  steps.map(({ tripped, shed_mw }) => [tripped.map(({ from, to }) => `${from}-${to}`).join(), shed_mw]);

describe("cascade --trip", () => {
  test("follows a hand-worked cascade step by step", () => {
    const result = json("cascade", fourBuses(), "--trip", "3-1", ...FIXED);
    expect(told(result)).toEqual([
      ["1-3", 0],
      ["2-3", 20],
      ["3-4", 120],
    ]);
    expect(result).toMatchObject({ code: 0, shed_mw: 120 });
  });

  test("starts from the least-cost dispatch, which holds 3-4 at its rating", () => {
    expect(told(json("cascade", fourBuses(), "--trip", "1-3", "--physics", "dc"))).toEqual([["1-3", 0]]);
  });

  test("takes an overload margin and an operator", () => {
    const lost = (...flags) => json("cascade", fourBuses(), "--trip", "1-3", ...FIXED, ...flags).shed_mw;
    expect([lost("--overload-margin", "0.12"), lost("--operator-after", "1")]).toEqual([20, 30]);
  });

  test("gives every lost MW a cause in AC", () => {
    const { physics, shed_mw, losses } = json("cascade", fourBuses(), "--trip", "1-3", "--dispatch", "fixed");
    expect(physics).toBe("ac");
    expect(losses.map(({ cause }) => cause)).toContain("under-frequency");
    expect(losses.reduce((sum, { mw }) => sum + mw, 0)).toBeCloseTo(shed_mw, 4);
  });

  test("reports a total blackout as an answer", () => {
    const { code, stdout } = gridwright(
      "cascade",
      fourBuses(),
      "--trip",
      "1-2,1-3",
      "--trip",
      "3-4",
      ...FIXED,
    );
    expect(code).toBe(0);
    expect(stdout).toContain("The blackout is total");
  });

  test("says that nothing can trip without ratings", () => {
    const { stdout } = gridwright("cascade", fourBuses([0, 0, 0, 0]), "--trip", "1-3", ...FIXED);
    expect(stdout).toMatch(/nothing can trip.*--assume-ratings/);
  });

  test.each([
    ["1-2,2-4", "there is no line 2-4"],
    ["1-2,1-2", "only one circuit"],
    ["one-two", '"one-two"'],
    [",", "names no line"],
  ])("refuses %s", (trip, cause) => {
    const { code, stderr } = gridwright("cascade", fourBuses(), "--trip", trip, ...FIXED);
    expect(code).toBe(2);
    expect(stderr).toContain(cause);
  });
});

describe("risk", () => {
  test("IEEE 24 has 96 pairs at a bus, and is overloaded until it is expanded", () => {
    const { triggers, warnings } = json("cascade", "ieee24");
    expect(triggers).toBe(96);
    expect(warnings[0]).toContain("overloaded");
  });

  test("runs the user's own list", () => {
    const risk = json("cascade", fourBuses(), "--trigger", "1-3", "--trigger", "2-3", ...FIXED);
    expect(risk).toMatchObject({ triggers: 2, worst_mw: 120, mean_mw: 60, expected: null });
  });

  test("does not depend on the number of workers", () => {
    const on = (workers) => ({
      ...json("cascade", "ieee24", "--physics", "ac", "--build", SECURE, "--workers", workers),
      elapsed_ms: 0,
    });
    expect(on("2")).toEqual(on("1"));
  });

  test("check holds a plan to the worst blackout that cascade finds", () => {
    const { worst_mw } = json("cascade", "ieee24", "--build", SECURE);
    const status = (cap) => json("check", "ieee24", "--build", SECURE, "--max-blackout", `${cap}`).status;
    expect([status(worst_mw), status(worst_mw - 1)]).toEqual(["feasible", "violated"]);
  });
});

describe("frontier", () => {
  const QUICK = ["frontier", "garver", "--security", "circuit", "--cell-evaluations", "150", "--grid", "4"];

  test("runs from the cheapest secure plan through checked plans, on any number of workers", () => {
    const { points, code } = json(...QUICK, "--workers", "1");
    expect(code).toBe(0);
    expect(points[0].cost.total).toBe(180);
    for (const [index, { values }] of points.slice(1).entries()) {
      expect(values[0]).toBeGreaterThan(points[index].values[0]);
      expect(values[1]).toBeLessThan(points[index].values[1]);
    }
    const { plan, values } = points.at(-1);
    const build = plan.circuits.map(({ from, to, count }) => `${from}-${to}x${count}`).join(" ");
    const check = json(
      "check",
      "garver",
      "--security",
      "circuit",
      "--build",
      build,
      "--max-blackout",
      `${values[1]}`,
    );
    expect(check).toMatchObject({ status: "feasible", worst_blackout_mw: values[1] });
    expect(json(...QUICK, "--workers", "3").points).toEqual(points);
  });

  test("has no points within too small a budget", () => {
    expect(json(...QUICK, "--budget", "50")).toMatchObject({ code: 1, points: [] });
  });

  test.each([
    [["--objectives", "cost"], "two or more objectives"],
    [["--objectives", "cost,size"], "worst-blackout"],
    [["--weights", "1,-1"], "The weight of objective 2 must"],
  ])("refuses %s", (flags, cause) => {
    const { code, stderr } = gridwright(...QUICK, ...flags);
    expect(code).toBe(2);
    expect(stderr).toContain(cause);
  });
});
