import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { Study } from "#engine/types";
import { costBasis, costTheSame } from "../../www/shared/plan/costs.ts";
import { differences, takenBack } from "../../www/shared/runs/differences.ts";
import { worded } from "../../www/shared/runs/wording.ts";
import { withChanges } from "../../www/shared/state/path.ts";

const GARVER: Study = JSON.parse(readFileSync("generated/first-study.json", "utf8"));

function told(changes, concern = "plan", before = GARVER): string[] {
  const after = withChanges(before, changes);
  return differences(before, after, concern)
    .map((difference) => worded(difference, [before, after]))
    .map(({ label, before, after }) => `${label}: ${before} > ${after}`);
}

function leaves(value, path = ""): [string, unknown][] {
  if (typeof value !== "object" || value === null) return [[path, value]];
  return Object.entries(value).flatMap(([key, inner]) => leaves(inner, path ? `${path}.${key}` : key));
}

test("a difference is told in the page's words, with its unit", () => {
  expect(
    told({
      "operation.demand_scale": 1.2,
      "criteria.security": "circuit",
      "search.method": "so",
      "network.buses.1.pd_mw": 240.0000001,
      "network.corridors.0.cost": 41,
    }),
  ).toEqual([
    "Demand: 100% > 120%",
    "Outages: none > N-1",
    "Method: Automatic > Snake Optimizer",
    "Bus 2, demand: 240 MW > 240.0000001 MW",
    "Corridor 1-2, cost: 40 k$ > 41 k$",
  ]);
});

test("the rules of security are told as their fields tell them", () => {
  const utility = withChanges(GARVER, { "criteria.rules": "utility" });
  const rules = {
    "criteria.contingencies": ["units", "links"],
    "criteria.emergency_rating": "B",
    "criteria.redispatch": 5,
    "criteria.radial_loss": "forbid",
  };
  expect(told(rules, "plan", utility).sort()).toEqual([
    "Also lost: as the preset > each unit, each DC link",
    "Emergency rating: as the preset > rating B",
    "Load that an outage cuts off: as the preset > must be served",
    "Redispatch: as the preset > 5% of capacity",
  ]);
});

test("names, places and other runs' settings leave a search current", () => {
  const looks = { name: "x", "network.buses.0.name": "x", "network.buses.0.position": [9, 9] };
  const others = {
    "compare.trials": 3,
    "frontier.grid": 3,
    "cascade.worst_only": true,
    "cascade.trip": "1-2",
  };
  expect(told({ ...looks, ...others, "plan.circuits": [{ from: 1, to: 2, count: 1 }] })).toEqual([]);
  expect(told(others, "compare")).toEqual(["Trials of each method: 10 > 3"]);
  expect(told(others, "frontier")).toHaveLength(2);
  expect(told(others, "plan", withChanges(GARVER, { "criteria.max_blackout_mw": 50 }))).toHaveLength(1);
});

test("every other value of a study counts, is told without a raw key, and can be taken back", () => {
  const counted = leaves(GARVER).filter(
    ([path]) =>
      !/^(description|assumptions|command|frontier|compare|sweep|cascade)|name$|position|provenance/.test(
        path,
      ),
  );
  expect(counted.length).toBeGreaterThan(300);
  for (const [path, value] of counted) {
    const edited = withChanges(GARVER, {
      [path]: typeof value === "boolean" ? !value : 77.5,
      name: "Edited",
    });
    const found = differences(GARVER, edited, "plan");
    expect(found, path).toHaveLength(1);
    expect(Object.values(worded(found[0], [GARVER, edited])).join(" "), path).not.toMatch(/_|undefined|NaN/);
    expect(takenBack(edited, found), path).toEqual({ ...GARVER, name: "Edited" });
  }
});

test("a cost says what it adds up, over what time, and whether it is discounted", () => {
  const stages = [0, 5].map((year) => ({ year, years: 5, cost_factor: 1 }));
  const basis = (changes) => costBasis(withChanges(GARVER, changes));
  expect(basis({})).toBe("The whole cost is the price of the equipment. It is not discounted.");
  expect(basis({ "economics.annualise": { rate: 0.1 }, "economics.operating_cost": true })).toBe(
    "The whole cost is annuities on the equipment at 10.0% and the cost of generation, for one year. It is not discounted.",
  );
  expect(
    basis({ "operation.stages": stages, "operation.discount_rate": 0.08, "economics.operating_cost": true }),
  ).toBe(
    "The whole cost is the price of the equipment, plus the cost of generation over 10 years. It is discounted to the start of the first stage, at 8.0% a year.",
  );
});

test("a large running cost does not make two plans cost the same", () => {
  const cost = (equipment, operation) => ({ total: equipment + operation, operation, shedding: 0 });
  expect(costTheSame(cost(25.94, 147_168), cost(26.91, 147_168))).toBe(false);
  expect(costTheSame(cost(25.94, 147_168), cost(25.94, 147_168.001))).toBe(true);
  expect(costTheSame(cost(173.5, 0), cost(173.51, 0))).toBe(true);
  expect(costTheSame(cost(0, 0), cost(0, 0))).toBe(true);
});
