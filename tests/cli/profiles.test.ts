/** Profiles, on two buses whose every hour is worked out by hand. */

import { expect, test } from "vitest";
import { gridwright, json, scratchFile } from "./gridwright.ts";

// The line carries 100 MW. It is asked for 80, 150 - 75 = 75 and 130 MW, so the worst hour is not the peak.
function town(change = (_study) => {}) {
  const study = {
    physics: "dc",
    network: {
      profiles: { town: [0.8, 1.5, 1.3], sun: [0, 1.5, 0] },
      buses: [
        { id: 1, kind: "slack" },
        { id: 2, pd_mw: 100, profile: "town" },
      ],
      corridors: [{ from: 1, to: 2, x_pu: 0.1, rating_mva: 100, max_new: 3, cost: 7 }],
      units: [
        { bus: 1, pmax_mw: 500, cost: { polynomial: [10, 0] } },
        { bus: 2, pmin_mw: 20, pmax_mw: 50, profile: "sun" },
      ],
    },
  };
  change(study);
  return scratchFile("town.json", JSON.stringify(study));
}

test.each(["dc", "ac"])("a check covers every hour, in %s", (physics) => {
  const { status, violations } = json("check", town(), "--physics", physics);
  expect(status).toBe("violated");
  expect(violations.every(({ message }) => message.includes("hour 3"))).toBe(true);
  expect(json("check", town(), "--physics", physics, "--build", "1-2").status).toBe("feasible");
});

test.each(["auto", "exact", "benders", "so"])("%s plans for every hour and outage", (method) => {
  expect(json("plan", town(), "--method", method, "--security", "circuit").cost.total).toBe(14);
});

test("a short series is scaled to a year, unless it has weights", () => {
  const running = (weights) => {
    const study = town((own) => {
      own.economics = { operating_cost: true };
      own.network.profile_weights = weights;
    });
    return json("check", study, "--build", "1-2").cost.operation;
  };
  expect(running([])).toBeCloseTo((10 * (80 + 75 + 130) * 8760) / 3, 2);
  expect(running([1, 2, 4])).toBeCloseTo(10 * (80 + 2 * 75 + 4 * 130), 4);
});

test("stages multiply the profiles", () => {
  const stages = [{ year: 0 }, { year: 1, demand_scale: 2 }];
  const study = town((own) => Object.assign(own, { operation: { stages } }));
  expect(json("plan", study).cost.total).toBe(14);
});

test("storage carries energy from one hour to another", () => {
  const withStore = (unit_mwh) =>
    town((own) => Object.assign(own, { equipment: { storage: { buses: [2], unit_mwh, cost_per_unit: 1 } } }));
  expect(json("plan", withStore(30)).cost.total).toBe(1);
  expect(json("plan", withStore(29)).cost.total).toBe(7);
});

test("a study of one state takes the hour of most demand", () => {
  expect(json("opf", town()).cost).toBeCloseTo(750, 6);
});

test.each([
  [(own) => own.network.profiles.sun.pop(), '"town" has 3 hours, but "sun" has 2'],
  [(own) => Object.assign(own.network.buses[1], { profile: "city" }), 'Bus 2 has the profile "city"'],
  [(own) => own.network.profiles.sun.fill(-1), "negative in hour 1"],
  [(own) => Object.assign(own.network, { profile_weights: [1] }), "1 profile weights for 3 hours"],
  [(own) => Object.assign(own, { operation: { dispatch: "fixed" } }), "A fixed dispatch cannot hold"],
  [
    (own) => Object.assign(own, { equipment: { units: [{ bus: 2, kind: "wind" }] } }),
    "New wind has no profile",
  ],
  [(own) => Object.assign(own, { criteria: { max_blackout_mw: 5 } }), "a cap on blackouts"],
  [
    (own) => Object.assign(own, { operation: { days: [{ name: "", days_per_year: 1, periods: [{}] }] } }),
    "keep only one of them",
  ],
])("what cannot follow the hours is refused: %#", (change, words) => {
  const { code, stderr } = gridwright("check", town(change));
  expect([code, stderr]).toEqual([2, expect.stringContaining(words)]);
});

// Two circuits carry 100 MW each, or 120 in an emergency. Demand is 80, 150 and 130 MW. Imports cost 10 $/MWh,
// and the town's unit 50. That unit may move by a share of its whole 100 MW, whatever its profile leaves.
function secured(lastShare) {
  return town((own) => {
    own.economics = { operating_cost: true };
    Object.assign(own.network.corridors[0], { existing: 2, rating_b_mva: 120, cost: 1e6 });
    own.network.profiles.sun = [1, 0.5, lastShare];
    own.network.profile_weights = [1, 1, 1];
    own.network.units[1] = { bus: 2, pmax_mw: 100, profile: "sun", cost: { polynomial: [50, 0] } };
    own.network.units.push({ bus: 1, pmax_mw: 500, cost: { polynomial: [20, 0] } });
  });
}

test.each([
  ["--security circuit", 0],
  ["--security circuit --redispatch 10", 40 + 20],
  ["--security circuit --redispatch 0", 50 + 30],
  ["--rules utility", 20],
])("under %s, the town's unit makes %d MWh to be ready", (flags, made) => {
  const { status, cost } = json("check", secured(0.3), ...flags.split(" "));
  expect(status).toBe("feasible");
  expect(cost.operation).toBeCloseTo(10 * 360 + 40 * made, 3);
});

test.each([
  ["--security circuit --redispatch 10", 0.29],
  ["--rules utility", 0.09],
])("under %s, a share of %d fails an hour that is not the peak, until a circuit is built", (flags, share) => {
  const study = [secured(share), ...flags.split(" ")];
  const { status, violations } = json("check", ...study);
  expect(status).toBe("violated");
  expect(violations.map(({ message }) => message)).toEqual([expect.stringContaining("hour 3")]);
  expect(json("plan", ...study).cost.total).toBeCloseTo(1e6 + 10 * 360, 2);
});
