import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { CLI, gridwright, json, scratchFile } from "./gridwright.ts";

function studyFile(fields) {
  return scratchFile("study.json", JSON.stringify({ format: "gridwright-study", version: 1, ...fields }));
}

describe("stages", () => {
  test.each(["auto", "exact"])("%s puts off Garver's optimum until it is needed", (method) => {
    // The first stage needs nothing, so the static optimum of 110 is built ten years on.
    const staged = ["--stages", "2030=0.3,2040=1", "--stage-rate", "0.05"];
    const { cost, plan, status } = json("plan", "garver", ...staged, "--method", method);
    expect(cost.total).toBeCloseTo(110 / 1.05 ** 10, 6);
    expect([status, cost.investment]).toEqual(["optimal", 110]);
    expect(new Set(plan.circuits.map(({ stage }) => stage))).toEqual(new Set([1]));
  });

  test("a check names the stage in which a late circuit is missed", () => {
    const { code, summary } = json("check", "garver", "--stages", "0=1,5=1", "--build", "3-5 4-6x3@2");
    expect([code, summary]).toEqual([1, expect.stringContaining("stage 1")]);
  });
});

describe("four objectives", () => {
  const QUICK = ["frontier", "akbari-classroom", "--scenarios", "1", "--grid", "2", "--passes", "1"];

  test("give unbeaten plans, a payoff table, a grid within its caps and the fuzzy choice", () => {
    const effort = ["--evaluations", "5", "--cell-evaluations", "2", "--most-points", "8"];
    const { points, payoff, cells, compromise } = json(...QUICK, ...effort);
    const all = points.map(({ values }) => values);
    expect(all.length).toBeGreaterThan(3);
    for (const values of all)
      expect(all.filter((other) => other.every((value, k) => value <= values[k]))).toEqual([values]);

    const [best, worst] = [Math.min, Math.max].map((end) =>
      [0, 1, 2, 3].map((k) => end(...all.map((values) => values[k]))),
    );
    expect(payoff.map((point, k) => all[point][k])).toEqual(best);
    expect(cells).toHaveLength(8);
    for (const { limits, point } of cells) {
      const fits = (values) => limits.every((limit, k) => limit === null || values[k] <= limit + 1e-7);
      expect(point ?? -1).toBe(all.findIndex(fits));
    }
    const score = (values) =>
      [0.4, 0.3, 0.15, 0.15].reduce(
        (sum, w, k) => sum + (w * (worst[k] - values[k])) / (worst[k] - best[k]),
        0,
      );
    expect(score(all[compromise])).toBeCloseTo(Math.max(...all.map(score)), 12);
  });

  test("say how long they will take, and a stop keeps the plans found", async () => {
    const endless = ["--evaluations", "5", "--cell-evaluations", "100000", "--most-points", "4"];
    const child = spawn(process.execPath, [CLI, ...QUICK, ...endless, "--workers", "1", "--json"]);
    const printed = { stdout: "", stderr: "" };
    child.stdout.on("data", (text) => (printed.stdout += text));
    child.stderr.on("data", (text) => {
      printed.stderr += text;
      if (printed.stderr.includes("Tracing") && !child.killed) child.kill("SIGINT");
    });
    await once(child, "close");
    expect(printed.stderr).toMatch(/will take roughly \d+ min/);
    const { ending, points, unchecked = [] } = JSON.parse(printed.stdout);
    expect(ending).toBe("stopped");
    expect(points.length + unchecked.length).toBeGreaterThan(1);
  });
});

describe("bad input", () => {
  test.each([
    [
      ["plan", "garver", "--stages", "2040=1,2030=1"],
      "Stage 2 starts in year 2030, not after stage 1 (2040).",
    ],
    [["plan", "garver", "--stages", "2030"], "YEAR=DEMAND"],
    [["plan", "garver", "--stages", "0=1,5=1", "--stage-rate", "5"], "Write 5% as 0.05."],
    [["frontier", "akbari-classroom", "--weights", "1,-2,1,1"], "The weight of objective 2"],
    [["frontier", "garver", "--objectives", "investment,shedding-cost"], "a price on shedding"],
  ])("%j gets its cause", (args, cause) => {
    expect(gridwright(...args)).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
  });

  test("probabilities must add to one", () => {
    const given = [0.5, 0.3].map((probability) => ({ probability, demand: [1] }));
    const file = studyFile({ extends: "garver", operation: { uncertainty: { given } } });
    expect(gridwright("plan", file)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("add up to 0.8000, not to 1"),
    });
  });

  test("a stage that no plan can serve is named", () => {
    const { code, status, summary } = json("plan", "garver", "--stages", "0=1,5=2");
    expect([code, status]).toEqual([1, "infeasible"]);
    expect(summary).toMatch(/1,520 MW.*1,110 MW.*stage 2/);
  });
});
