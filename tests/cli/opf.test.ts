import { expect, test } from "vitest";
import { load, opf } from "../../dist/node/library.js";
import { gridwright, json } from "./gridwright.ts";

const TRIANGLE = "tests/fixtures/congested-triangle.json";
const near = (value: number) => expect.closeTo(value, 6);

/** Worked by hand: the file's description gives the dispatch. With a second circuit the cheap unit serves all. */
const EXPECTED = {
  cost: near(1500),
  binding: [],
  settlement: { congestion_rent: near(0) },
  without_plan: {
    cost: near(2700),
    buses: [10, 30, 50].map((price) => ({ price: near(price) })),
    branches: [200, 3200, 1400].map((rent) => ({ rent: near(rent) })),
    binding: [{ name: "Rating of 1-3", corridor: 1, limit: near(80), unit: "MW" }],
    settlement: { demand_pays: near(7500), units_earn: near(2700), congestion_rent: near(4800) },
  },
};

test("the command and the library give the prices and the rent, with a plan and without", async () => {
  expect(json("opf", TRIANGLE, "--compare")).toMatchObject({ code: 0, ...EXPECTED });
  expect(await opf(await load(TRIANGLE), { compare: true })).toMatchObject(EXPECTED);
  expect(gridwright("opf", TRIANGLE, "--compare").stdout).toMatch(
    /Congestion rent \(\$\/h\) +0\.00 +4800\.00/,
  );
});

test("there is nothing to compare without a plan", () => {
  expect(gridwright("opf", "rts24", "--compare")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("needs a plan"),
  });
});
