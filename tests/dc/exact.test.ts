/** Proofs against brute force: every plan of a small study is checked, and the cheapest kept. */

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

function everyPlan({ network, equipment, operation, plan: nothing }) {
  const circuits = ({ from, to, max_new }, corridor) => {
    const counts = [0, 1, 2].filter((count) => count <= max_new);
    const later = operation.stages.length > 1 ? counts : [0];
    const both = counts.flatMap((first) =>
      later.filter((second) => first + second <= max_new).map((second) => [first, second]),
    );
    const items = (pair) =>
      pair.map((count, stage) => ({ from, to, corridor, count, stage })).filter(({ count }) => count);
    return both.map((pair) => ["circuits", items(pair)]);
  };
  const maybe = (kind, item) => [
    [kind, []],
    [kind, [item]],
  ];
  const compensable = network.corridors.flatMap(({ from, to, x_pu, existing, max_new }, corridor) =>
    x_pu > 0 && existing + max_new > 0 ? [{ from, to, corridor }] : [],
  );
  const decisions = [
    ...network.corridors.map(circuits),
    ...equipment.compensation.flatMap(({ reactance_share }) =>
      compensable.map((place) => maybe("compensation", { ...place, reactance_share })),
    ),
    ...(equipment.storage?.buses ?? []).map((bus) => maybe("storage", { bus, count: 1 })),
    ...equipment.units.map(({ bus, kind }) => maybe("units", { bus, kind, count: 1 })),
  ];
  const extended = (plans, options) =>
    plans.flatMap((plan) => options.map(([kind, items]) => ({ ...plan, [kind]: [...plan[kind], ...items] })));
  return decisions.reduce(extended, [nothing]);
}

/** The cost of the cheapest feasible plan, if there is one. */
async function bruteForce(study) {
  const checks = await Promise.all(
    everyPlan(study).map((plan) => pool.call("check", { study: { ...study, plan } })),
  );
  const costs = checks.filter(({ status }) => status === "feasible").map(({ cost }) => cost);
  return costs.sort((a, b) => a.total - b.total)[0];
}

/** The first seeded studies whose optimum buys what the variant is about, and the first with no plan. */
async function* telling({ buys = "circuits", ...variant }) {
  let [wanted, impossible] = [STUDIES, 0];
  for (let seed = 1; wanted > 0; seed++) {
    const study = await randomStudy(seed, variant);
    const cheapest = await bruteForce(study);
    if (cheapest?.[buys] > 0) wanted--;
    else if (cheapest || impossible++ > 0) continue;
    yield { seed, study, cheapest };
  }
}

test.each(Object.keys(VARIANTS))("every exact route agrees with brute force: %s", async (name) => {
  for await (const { seed, study, cheapest } of telling(VARIANTS[name])) {
    for (const method of ["exact", "benders", "auto"]) {
      const search = { ...study.search, method, trials: 1, time_limit_s: 600 };
      const { status, cost, lower_bound, notes } = await runPlan(pool, { ...study, search });
      const where = `seed ${seed}, ${method}: ${notes}`;
      expect(status, where).toBe(cheapest ? "optimal" : "infeasible");
      if (cheapest)
        expect([cost.total, lower_bound], where).toEqual(Array(2).fill(expect.closeTo(cheapest.total, 4)));
    }
    const file = highs.solve(await pool.call("lp_file", { study }), { mip_rel_gap: 0 });
    const optimum = file.Status === "Optimal" ? file.ObjectiveValue : Infinity;
    if (RELAXED_IN_THE_FILE.includes(name))
      expect(optimum).toBeLessThanOrEqual((cheapest?.total ?? Infinity) + 1e-4);
    else expect(optimum, `seed ${seed}, LP file`).toBeCloseTo(cheapest?.total ?? Infinity, 4);
  }
});
