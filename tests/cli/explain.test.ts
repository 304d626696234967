import { expect, test } from "vitest";
import { gridwright, json } from "./gridwright.ts";

test("every circuit of an optimal plan is needed, and is priced as the case prices it", () => {
  const { code, reasons } = json("explain", "garver", "--build", "3-5 4-6x3");
  expect(code).toBe(0);
  expect(reasons.map(({ item, needed, saving }) => [item.where, needed, saving])).toEqual([
    ["3-5", true, 20],
    ["4-6", true, 30],
  ]);
  expect(reasons[1].violation.kind).toBe("shed");
  expect(reasons[1].without.circuits.map(({ count }) => count)).toEqual([1, 2]);
});

test("a spare circuit is called spare", () => {
  const { stdout } = gridwright("explain", "garver", "--build", "3-5x2 4-6x3");
  expect(stdout).toMatch(/3-5 +2 +Nothing breaks, and the whole cost falls by 20 k\$/);
});

test("under N-1 the reason names the outage", () => {
  const { reasons } = json("explain", "garver", "--security", "circuit", "--build", "2-3 2-6 3-5x2 4-6x3");
  expect(reasons).toHaveLength(4);
  for (const { needed, sentence } of reasons) {
    expect(needed).toBe(true);
    expect(sentence).toMatch(/^With one circuit of \d-\d out/);
  }
});

test("a plan's only reactive source is not quietly sized again", () => {
  const { reasons } = json("explain", "garver-ac", "--build", "2-6 3-5 4-6x2 reactive:5=60");
  const source = reasons.find(({ item }) => item.kind === "reactive");
  expect(source).toMatchObject({ needed: true, without: { reactive: [] } });
});

test("a plan that fails is not explained, and an unknown corridor is bad input", () => {
  expect(json("explain", "garver", "--build", "3-5")).toMatchObject({
    code: 1,
    status: "violated",
    reasons: [],
  });
  expect(gridwright("explain", "garver", "--build", "3-9").code).toBe(2);
});
