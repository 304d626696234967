import { expect, test } from "vitest";
import { gridwright, json } from "./gridwright.ts";

test("series compensation makes Garver secure for 168", () => {
  const { cost, plan } = json("run", "beasley-garver-iii", "--target", "168", "--workers", "1");
  expect(cost.total).toBeLessThanOrEqual(168);
  expect(plan.compensation).not.toEqual([]);
});

test("a sweep prices the plan by the annuity of each rate and lifetime", () => {
  const { points } = json(
    "sweep",
    "garver",
    "--rates",
    "0,0.1",
    "--lifetimes",
    "20,10",
    "--lifetimes",
    "30,15",
    "--workers",
    "1",
  );
  const annuities = [1 / 20, 0.11746, 1 / 30, 0.106079];
  expect(points.map(({ cost }) => cost.total)).toEqual(
    annuities.map((factor) => expect.closeTo(110 * factor, 3)),
  );
});

test("model prints an LP file with a binary for each candidate circuit", () => {
  const { code, stdout } = gridwright("model", "garver");
  expect(code).toBe(0);
  expect(stdout.split("Binaries")[1].match(/circuit_/g)).toHaveLength(15 * 4);
});

test.each([
  [["plan", "garver-ac", "--method", "exact"], /Use DC physics, or one of auto/],
  [["model", "garver-ac"], /needs linear equations/],
  [["sweep", "garver", "--rates", "10"], /discount rate/],
])("%j is refused with its cause", (args, cause) => {
  expect(gridwright(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(cause) });
});
