/** The rules of security on grids small enough to work by hand, and on Garver's reference results. */

import { describe, expect, test } from "vitest";
import { runWorkflow } from "../../host/driver.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import { pool, studyOf } from "./networks.ts";

const unit = (bus, pmax_mw, price, p_mw = 0) => ({ bus, pmax_mw, p_mw, cost: { polynomial: [price, 0] } });
const PAIR = { from: 1, to: 2, existing: 2, max_new: 2, cost: 50, x_pu: 0.01, rating_mva: 80 };
const BUSES = [
  { id: 1, kind: "slack" },
  { id: 2, pd_mw: 100 },
];

/** A cheap unit feeds 100 MW of load over two circuits of 80 MW. A dear one stands at the load. */
function pair(criteria, network = {}, rest = {}) {
  const units = [unit(1, 200, 10, 40), unit(2, 100, 50, 60)];
  return studyOf({
    physics: "dc",
    criteria: { security: "circuit", ...criteria },
    network: { buses: BUSES, corridors: [PAIR], units, ...network },
    ...rest,
  });
}

/** 20 MW more hang on one circuit. */
const SPUR = {
  buses: [...BUSES, { id: 3, pd_mw: 20 }],
  corridors: [PAIR, { from: 2, to: 3, max_new: 1, cost: 7, x_pu: 0.01, rating_mva: 50 }],
};

const check = async (study) => runWorkflow(pool, "check", { study: await study });
const plan = async (study) => runPlan(pool, await study);
const opf = async (study) => pool.call("opf", { study: await study, secure: true });
const near = (value, digits = 4) => expect.closeTo(value, digits);

describe("the reference results", () => {
  const thirds = (units) => units.flatMap((own) => Array(3).fill({ ...own, pmax_mw: own.pmax_mw / 3 }));
  test.each([
    [{ redispatch: 0 }, 180],
    [{ emergency_rating: 105 }, 160],
    [{ emergency_rating: 105, redispatch: 0 }, 180],
    [{ emergency_rating: 130 }, 130],
    [{ emergency_rating: 130, redispatch: 0 }, 150],
    [{ contingencies: ["units"] }, 190],
    [{ contingencies: ["units"], redispatch: 0 }, 190],
  ])("Garver under %j costs %d, proven", async (rules, cost) => {
    const search = { trials: 1, evaluations: 1000, time_limit_s: 600 };
    const study = await studyOf({ extends: "garver", criteria: { security: "circuit", ...rules }, search });
    if (rules.contingencies) study.network.units = thirds(study.network.units);
    expect(await plan(study)).toMatchObject({ status: "optimal", cost: { total: cost } });
  });
});

describe("the secure dispatch", () => {
  test.each([
    [{}, 1000],
    [{ redispatch: 0 }, 1800],
    // The dear unit can rise by 10 MW, so the cheap one may send 90.
    [{ redispatch: 10 }, 1400],
    [{ redispatch: 0, emergency_rating: 112.5 }, 1400],
    [{ redispatch: 0, contingencies: ["units"] }, 1800],
  ])("under %j costs %d an hour", async (rules, cost) => {
    const security = { unsecured_cost: near(1000), price: near(cost - 1000) };
    expect(await opf(pair(rules))).toMatchObject({ status: "solved", cost: near(cost), security });
    const ac = await opf(pair(rules, {}, { physics: "ac" }));
    expect(ac.cost).toBeCloseTo(cost, 0);
  });

  test.each(["dc", "ac"])("prices each bus at its own unit, in %s", async (physics) => {
    const { buses } = await opf(pair({ redispatch: 0 }, {}, { physics }));
    expect(buses.map(({ price }) => price)).toEqual([near(10, 1), near(50, 1)]);
  });

  test("takes the file's rating B, and the normal one where there is no C", async () => {
    const network = { corridors: [{ ...PAIR, rating_b_mva: 90 }] };
    const cost = async (set) => (await opf(pair({ redispatch: 0, emergency_rating: set }, network))).cost;
    expect([await cost("B"), await cost("C")]).toEqual([near(1400), near(1800)]);
  });

  test.each(["dc-losses", "ac"])("lets one unit cover the rise in losses, in %s", async (physics) => {
    const network = { corridors: [{ ...PAIR, r_pu: 0.02, x_pu: 0.1 }] };
    const { generators } = await opf(pair({ redispatch: 0 }, network, { physics }));
    // One circuit takes in 80 MW and loses about 1.2, twice what the two lose before.
    expect(generators[0].p_mw).toBeGreaterThan(79.2);
    expect(generators[0].p_mw).toBeLessThan(79.5);
  });

  test("names the outage that no dispatch survives", async () => {
    const result = await opf(pair({}, { units: [unit(1, 200, 10), unit(2, 5, 50)] }));
    expect(result).toMatchObject({ status: "infeasible", cost: null });
    expect(result.violations).toEqual(["with one circuit of 1-2 out, bus 2 sheds 15 MW"]);
  });
});

describe.each(["dc", "ac"])("in %s", (physics) => {
  test("radial supply is paid for and named, or else its load is at risk", async () => {
    const forbidden = await plan(pair({}, SPUR, { physics }));
    expect(forbidden).toMatchObject({ cost: { total: 7 }, radial_supply: { investment: 7 } });
    expect(forbidden.notes.join()).toContain("--radial-loss allow");
    const allowed = await plan(pair({ radial_loss: "allow", redispatch: 0 }, SPUR, { physics }));
    const atRisk = { contingency: "one circuit of 2-3", buses: [3], load_mw: near(20) };
    expect(allowed).toMatchObject({ cost: { total: 0 }, check: { load_at_risk: [atRisk] } });
  });

  test("an existing overload is accepted at its value, and no further", async () => {
    const network = { units: [unit(1, 200, 10)] };
    const rules = { accept_existing: true, redispatch: 0 };
    const accepted = { contingency: "one circuit of 1-2", kind: "rating", corridor: 0, value: near(100, 1) };
    expect(await check(pair(rules, network, { physics }))).toMatchObject({
      status: "feasible",
      accepted: [accepted],
    });
    const grown = await plan(pair(rules, network, { physics, operation: { demand_scale: 1.05 } }));
    expect(grown.cost.total).toBe(50);
  });

  test("a named contingency loses all its elements at once", async () => {
    const contingency_list = [{ name: "Tower", elements: ["1-2", "2-1"] }];
    const network = { units: [unit(1, 200, 10), unit(2, 60, 50)] };
    const { violations } = await check(pair({ contingency_list }, network, { physics }));
    expect(violations).toMatchObject([{ kind: "shed", outage: "Tower", bus: 2, amount: near(40, 2) }]);
  });

  test("a lost bus takes its own load with it, and no other", async () => {
    const result = await check(pair({ security: "none", contingencies: ["buses"] }, SPUR, { physics }));
    const shed = (outage) =>
      result.violations.reduce((sum, own) => sum + (own.outage === outage ? own.amount : 0), 0);
    expect(["bus 1", "bus 2", "bus 3"].map(shed)).toEqual([near(20, 2), near(20, 2), 0]);
  });

  test("the report gives the loadings, and the redispatch that cures them", async () => {
    const study = await pair({ redispatch: 10 }, {}, { physics, economics: { operating_cost: true } });
    const { rows } = await pool.call("contingency_report", { study });
    expect(rows).toMatchObject([
      {
        status: "cured",
        monitored: 0,
        loading_before: near(45 / 80, 2),
        loading_after: near(90 / 80, 2),
        loading_cured: near(1, 2),
        redispatch_mw: near(10, 1),
      },
    ]);
  });

  test("transfer capability ends at the rating of what is left", async () => {
    const study = await pair({}, {}, { physics });
    const { intact, secure } = await pool.call("transfer", { study, from: "1", to: "2" });
    expect(intact).toMatchObject({ total_mw: near(160, 0), limited_by: "rating", contingency: null });
    expect(secure).toMatchObject({ total_mw: near(80, 0), corridor: 0, contingency: "one circuit of 1-2" });
  });
});

test("a cascade can start from a lost unit or bus", async () => {
  const network = { units: [unit(1, 200, 10), unit(2, 60, 50)] };
  const lost = async (trip) =>
    pool.call("cascade", { study: await pair({}, network, { cascade: { trip } }) });
  expect(await lost("unit:1")).toMatchObject({ trip: "unit:1", shed_mw: near(40) });
  expect(await lost("bus:2")).toMatchObject({ trip: "bus:2", shed_mw: near(100) });

  // One circuit alone carries 100 MW: too much, unless its emergency rating holds that.
  const risk = async (rules) => {
    const study = await pair({ contingencies: ["units"], ...rules }, network, {
      cascade: { triggers: "contingencies" },
    });
    const { cascades } = await runWorkflow(pool, "risk", { study });
    return Object.fromEntries(cascades.map(({ trip, shed_mw }) => [trip, Math.round(shed_mw)]));
  };
  expect(await risk({})).toEqual({ "1-2": 40, "unit:1": 40, "unit:2": 0 });
  expect(await risk({ emergency_rating: 130 })).toEqual({ "1-2": 0, "unit:1": 40, "unit:2": 0 });
});

test("a flow after a unit's loss has the others take it up, against the emergency rating", async () => {
  const study = await pair({ contingencies: ["units"], emergency_rating: 125 });
  const { outages, contingencies } = await pool.call("flow", { study, outages: "circuit" });
  expect(outages).toMatchObject([{ max_loading: near(0.4) }]);
  expect(contingencies).toMatchObject([
    { name: "the unit at bus 1", max_loading: near(0) },
    { name: "the unit at bus 2", max_loading: near(0.5) },
  ]);
});

test.each([
  [
    { contingency_list: [{ name: "A", elements: ["unit:2#2"] }] },
    {},
    /Contingency A: "unit:2#2" is not found/,
  ],
  [{ contingency_list: [{ elements: ["1-7"] }] }, {}, /names bus 7, which the network does not have/],
  [{ contingencies: ["units"] }, { operation: { dispatch: "fixed" } }, /Give a redispatch/],
  [{ emergency_rating: 90 }, {}, /must be from 100/],
  [{ emergency_rating: "D" }, {}, /"B", "C" or a percentage/],
])("%j is refused with the reason", async (rules, rest, reason) => {
  await expect(check(pair(rules, {}, rest))).rejects.toThrow(reason);
});
