import { expect, test } from "vitest";
import { runPlan } from "../../host/jobs/plan.ts";
import { pool, randomNetwork, studyOf } from "./networks.ts";

/** Every third corridor is a tie, candidates included, and one has another tie beside it. */
function tiedNetwork(seed) {
  const network = randomNetwork(seed, { buses: 5, corridors: 10, candidates: 4 });
  const corridors = network.corridors.map((own, index) =>
    index % 3 === seed % 3 ? { ...own, r_pu: 0, x_pu: 0, tap: 1 } : { ...own, x_pu: Math.abs(own.x_pu) },
  );
  return { ...network, corridors: [...corridors, { ...corridors[seed % 3], existing: 1, rating_mva: 30 }] };
}

/** The least cost of any plan that passes the check. */
async function cheapest(study) {
  const extend = (plans, { from, to, max_new }, corridor) =>
    plans.flatMap((plan) =>
      Array.from({ length: max_new + 1 }, (_, count) =>
        count ? [...plan, { from, to, corridor, count, stage: 0 }] : plan,
      ),
    );
  const check = (circuits) => pool.call("check", { study: { ...study, plan: { ...study.plan, circuits } } });
  const checks = await Promise.all(study.network.corridors.reduce(extend, [[]]).map(check));
  return Math.min(...checks.filter(({ status }) => status === "feasible").map(({ cost }) => cost.total));
}

test.each(["none", "circuit", "corridor"])(
  "the exact model agrees with the check on ties, under %s",
  async (security) => {
    let bought = 0;
    for (let seed = 1; seed <= 20; seed++) {
      const fields = { criteria: { security }, search: { method: "exact" }, network: tiedNetwork(seed) };
      const study = await studyOf({ physics: "dc", ...fields });
      const [expected, { status, cost }] = [await cheapest(study), await runPlan(pool, study)];
      const found = { status, total: cost?.total ?? Infinity };
      expect(found, `seed ${seed}`).toEqual({
        status: expected < Infinity ? "optimal" : "infeasible",
        total: expected,
      });
      if (expected > 0 && expected < Infinity) bought++;
    }
    expect(bought).toBeGreaterThan(2);
  },
);
