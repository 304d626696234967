/** What the independent judge in `tests/judge` cannot reach: the LP file, and caps on blackouts. */

import loadHighs from "highs";
import { expect, test } from "vitest";
import { runPlan } from "../../host/jobs/plan.ts";
import { pool, randomNetwork, studyOf } from "./networks.ts";

const highs = await loadHighs();
/** For each variant. Raise it to test harder. */
const STUDIES = Number(process.env.GRIDWRIGHT_STUDIES ?? 2);
const RELAXED_IN_THE_FILE = ["a blackout cap", "priced shedding", "losses"];
const SIZE = { buses: 4, corridors: 8, candidates: 4 };
const NIGHT_AND_PEAK = [
  {
    name: "",
    days_per_year: 365,
    periods: [
      { hours: 20, load: 0.6, wind: 0.3 },
      { hours: 4, load: 1.3 },
    ],
  },
];
const IN_MILLIONS = { dollars_per_cost_unit: 3e5 };

/** Each option of the study model, as fields of a study file. */
const VARIANTS = {
  "no outages": { operation: { demand_scale: 1.4 } },
  "N-1": { criteria: { security: "circuit" } },
  "whole corridors": { criteria: { security: "corridor" } },
  "a fixed dispatch": { operation: { dispatch: "fixed" } },
  "load blocks, generation cost and a budget": {
    operation: { days: NIGHT_AND_PEAK },
    economics: { operating_cost: true },
    criteria: { budget: 40 },
    network: IN_MILLIONS,
  },
  "priced shedding": {
    criteria: { security: "circuit" },
    economics: { shedding_dollars_per_mwh: 200 },
    network: IN_MILLIONS,
  },
  "a blackout cap": { criteria: { max_blackout_mw: 40 } },
  stages: {
    operation: { stages: [{ year: 0 }, { year: 5, cost_factor: 0.6, demand_scale: 1.5 }] },
    size: { candidates: 3 },
  },
  compensation: {
    equipment: { compensation: [{ reactance_share: 0.5, cost_share: 0.2 }] },
    operation: { demand_scale: 1.5 },
    size: { buses: 3, corridors: 3, candidates: 1 },
    buys: "compensation",
  },
  "storage and wind": {
    equipment: {
      storage: {
        buses: [3, 4],
        max_sites: 1,
        trimmed: true,
        cost_per_unit: 2,
        cost_per_mw: 0.1,
        cost_per_mwh: 0.01,
      },
      units: [{ bus: 3, kind: "wind", unit_mw: 20, cost_per_mw: 0.6 }],
    },
    operation: { days: NIGHT_AND_PEAK },
    size: { candidates: 2 },
    buys: "storage",
  },
  losses: { physics: "dc-losses", operation: { demand_scale: 1.3, loss_segments: 3 } },
};

function randomStudy(seed, { size, network, ...fields }) {
  return studyOf({
    physics: "dc",
    ...fields,
    network: { ...randomNetwork(seed, { ...SIZE, ...size }), ...network },
  });
}

function planBy(method, study) {
  return runPlan(pool, { ...study, search: { ...study.search, method, trials: 1, time_limit_s: 600 } });
}

/** The first seeded studies whose optimum buys what the variant is about, and the first with no plan. */
async function* telling({ buys = "circuits", ...variant }) {
  let [wanted, impossible] = [STUDIES, 0];
  for (let seed = 1; wanted > 0; seed++) {
    expect(seed, `no optimum buys ${buys}`).toBeLessThan(200 * STUDIES);
    const study = await randomStudy(seed, variant);
    const { status, cost, notes } = await planBy("exact", study);
    expect(["optimal", "infeasible"], `seed ${seed}: ${notes}`).toContain(status);
    if (status === "optimal" && cost[buys] > 0) wanted--;
    else if (status === "optimal" || impossible++ > 0) continue;
    yield { seed, study, proven: status === "optimal" ? cost.total : Infinity };
  }
}

test.each(Object.keys(VARIANTS))("the LP file has the proven optimum: %s", async (name) => {
  for await (const { seed, study, proven } of telling(VARIANTS[name])) {
    const file = highs.solve(await pool.call("lp_file", { study }), { mip_rel_gap: 0 });
    const optimum = file.Status === "Optimal" ? file.ObjectiveValue : Infinity;
    if (RELAXED_IN_THE_FILE.includes(name))
      expect(optimum, `seed ${seed}`).toBeLessThanOrEqual(proven + 1e-4);
    else expect(optimum, `seed ${seed}`).toBeCloseTo(proven, 4);
  }
});

function everyPlan({ network, plan: nothing }) {
  const extended = (plans, { from, to, max_new }, corridor) => {
    const items = Array.from({ length: max_new }, (_, less) => ({ from, to, corridor, count: less + 1 }));
    return plans.flatMap((circuits) => [circuits, ...items.map((item) => [...circuits, item])]);
  };
  return network.corridors.reduce(extended, [[]]).map((circuits) => ({ ...nothing, circuits }));
}

// The size of a blackout is the engine's own, so this tests the proofs and not the cascades.
test("under a cap on blackouts, each method proves the cheapest plan that passes the check", async () => {
  for await (const { seed, study } of telling(VARIANTS["a blackout cap"])) {
    const checks = await Promise.all(
      everyPlan(study).map((plan) => pool.call("check", { study: { ...study, plan } })),
    );
    const least = Math.min(
      ...checks.map(({ status, cost }) => (status === "feasible" ? cost.total : Infinity)),
    );
    for (const method of ["exact", "benders", "auto"]) {
      const { status, cost, lower_bound, notes } = await planBy(method, study);
      const where = `seed ${seed}, ${method}: ${notes}`;
      expect(status, where).toBe(least < Infinity ? "optimal" : "infeasible");
      if (least < Infinity)
        expect([cost.total, lower_bound], where).toEqual(Array(2).fill(expect.closeTo(least, 4)));
    }
  }
});
