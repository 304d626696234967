/** The standard cases, against optima that native HiGHS proved on a model of its own. */

import { expect, test } from "vitest";
import { perturbed } from "../../bench/perturb.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import { pool, studyOf } from "./networks.ts";

async function planned(name, search, fields = {}) {
  return runPlan(
    pool,
    await studyOf({ extends: name, search: { time_limit_s: 3600, ...search }, ...fields }),
  );
}

test.each([
  ["garver", "free", "none", 110, "benders"],
  ["garver", "fixed", "none", 200, "auto"],
  ["garver", "free", "circuit", 180, "exact"],
  ["garver", "fixed", "circuit", 298, "exact"],
  ["garver", "free", "corridor", 252, "exact"],
  ["ieee24", "free", "none", 152, "exact"],
  ["ieee24", "G3", "none", 218, "exact"],
])(
  "%s with %s dispatch and security %s is proven to cost %d, by %s",
  async (name, dispatch, security, cost, method) => {
    const result = await planned(name, { method }, { operation: { dispatch }, criteria: { security } });
    expect(result).toMatchObject({ status: "optimal", cost: { total: cost }, lower_bound: cost, gap: 0 });
    const bounds = result.curve.flatMap(({ lower_bound }) => lower_bound ?? []);
    expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
    expect(bounds.at(-1)).toBeCloseTo(cost, 3);
  },
);

test("auto replaces circuits by several compensations, none of which is enough alone", async () => {
  // HiGHS proves this optimum, which compensates four corridors.
  const copy = perturbed(await studyOf({ extends: "beasley-ieee24-iii", criteria: { security: "none" } }), 5);
  const search = { ...copy.search, prove: false, target: 110.917, time_limit_s: 3600 };
  expect((await runPlan(pool, { ...copy, search })).cost.total).toBeCloseTo(110.917, 3);
  // SciPy's SLSQP, with exact quadratic losses, finds that this plan sheds nothing in any state.
  const { cost, plan } = await planned("beasley-garver-iv", {});
  expect([cost.total, plan.compensation.length]).toEqual([174, 2]);
});

test("stopping a proof keeps the plan and the bound so far", async () => {
  const study = await studyOf({
    extends: "beasley-ieee24-i",
    search: { method: "benders", time_limit_s: 3600 },
  });
  const stop = new AbortController();
  const onProgress = ({ lowerBound }) => lowerBound > 0 && stop.abort();
  const { status, ending, cost, lower_bound } = await runPlan(pool, study, {
    signal: stop.signal,
    onProgress,
  });
  expect([status, ending]).toEqual(["feasible", "stopped"]);
  expect(lower_bound).toBeGreaterThan(0);
  expect(lower_bound).toBeLessThan(441);
  expect(cost.total).toBeGreaterThanOrEqual(441);
});
