import { describe, expect, test } from "vitest";
import { gridwright, json, scratchFile } from "./gridwright.ts";

/** A source of 1 p.u. at 10 degrees that feeds a load over two circuits of 0.2 p.u. */
function feeder(pd_mw, qd_mvar) {
  const network = {
    buses: [
      { id: 40, kind: "slack", va_deg: 10, base_kv: 100 },
      { id: 7, pd_mw, qd_mvar },
    ],
    corridors: [{ from: 40, to: 7, existing: 2, x_pu: 0.2 }],
    units: [{ bus: 40 }],
  };
  return scratchFile("feeder.json", JSON.stringify({ format: "gridwright-study", version: 1, network }));
}

describe("flow", () => {
  test("matches the closed form, in the user's bus numbers, with a row for each circuit", () => {
    const flow = json("flow", feeder(200, 100), "--repeat", "3");
    const vm = Math.sqrt(0.4 + Math.sqrt(0.11));
    expect(flow).toMatchObject({ code: 0, status: "solved", buses: [{ id: 40, vm_pu: 1 }, { id: 7 }] });
    expect(flow.buses[1].vm_pu).toBeCloseTo(vm, 7);
    expect(flow.buses[1].va_deg).toBeCloseTo(10 - (Math.asin(0.2 / vm) * 180) / Math.PI, 6);
    expect(flow.branches.map((branch) => Math.round(branch.p_from_mw))).toEqual([100, 100]);
  });

  test("gives a status and no voltages beyond the nose", () => {
    expect(json("flow", feeder(600, 0))).toMatchObject({ code: 1, status: "diverged", buses: [] });
  });

  test("builds a plan, and finds Garver's known DC plan within its ratings", () => {
    const { branches } = json("flow", "garver", "--build", "2-6x4 3-5 4-6x2");
    expect(branches).toHaveLength(13);
    expect(Math.max(...branches.map((branch) => branch.loading))).toBeLessThan(1);
  });
});

test("margin finds the nose of the closed form", () => {
  const margin = json("margin", feeder(100, 0));
  expect(margin.loading_factor).toBeCloseTo(4, 6);
  expect(margin.l_index).toBeCloseTo(0.1 / (0.5 + Math.sqrt(0.24)), 7);
});

describe("fault", () => {
  test("assumes a reactance, says so, and gives kA only where the voltage is known", () => {
    const { buses, warnings } = json("fault", feeder(0, 0));
    expect(buses[0].current_ka).toBeCloseTo(5 / Math.sqrt(3), 9);
    expect(buses[1]).toMatchObject({ current_pu: expect.closeTo(1 / 0.3, 9), current_ka: null });
    expect(warnings[0]).toContain("0.2 p.u.");
  });

  test("a plan keeps the cap by its limiters, and breaks it without them", () => {
    const cap = ["--max-fault-current", "6.5", "--limiters", "1,10"];
    const { plan, max_fault_current_pu } = json("plan", "garver", ...cap);
    expect(max_fault_current_pu).toBeLessThanOrEqual(6.5);
    const circuits = plan.circuits.map(({ from, to, count }) => `${from}-${to}x${count}`).join(" ");
    expect(json("fault", "garver", "--build", circuits).max_fault_current_pu).toBeGreaterThan(6.5);
  });

  test("a cap that no limiter can meet is bad input", () => {
    const { code, stderr } = gridwright("plan", "garver", "--max-fault-current", "4", "--limiters", "1,10");
    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(/at bus \d draws 5.000 p.u. from its own units/),
    ]);
  });
});

describe("uncertain demand", () => {
  test("a plan for the forecast alone fails more often than one for twenty scenarios", () => {
    const doubt = ["--uncertainty", "0.1", "--dispatch", "fixed", "--fresh-paths", "60"];
    const [alone, hedged] = ["1", "20"].map((kept) => json("plan", "garver", ...doubt, "--scenarios", kept));
    expect(alone.cost.total).toBe(200);
    expect(hedged.fresh_paths.failures).toBeLessThan(alone.fresh_paths.failures);
  });

  test("the test on fresh paths does not depend on the number of workers", () => {
    const run = (workers) =>
      json("scenarios", "garver", "--uncertainty", "0.1", "--build", "3-5 4-6x3", "--workers", workers);
    expect(run("1")).toEqual(run("2"));
  });
});
