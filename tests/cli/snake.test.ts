import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { json } from "./gridwright.ts";

const BUILD = "2-3 2-6x3 3-5x2 4-6x3 wind:5x4 thermal:2 storage:5x2";

function caseFile(path) {
  return JSON.parse(readFileSync(new URL(`../../cases/${path}.json`, import.meta.url), "utf8"));
}

const { buses, corridors } = caseFile("garver-ac").network;
const { periods } = caseFile("studies/snake-garver").operation.days[0];

function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** MW and MVAr into one circuit at the end `from`. Garver's buses are numbered from 1. */
function sent({ r_pu, x_pu }, { vm_pu, va_deg }, from, to) {
  const [g, b] = [r_pu, -x_pu].map((part) => part / (r_pu ** 2 + x_pu ** 2));
  const angle = ((va_deg[from - 1] - va_deg[to - 1]) * Math.PI) / 180;
  const [own, both] = [vm_pu[from - 1] ** 2, vm_pu[from - 1] * vm_pu[to - 1]];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [100 * (g * own - both * (g * cos + b * sin)), 100 * (-b * own - both * (g * sin - b * cos))];
}

function output({ snapshot }, kind) {
  return sum(snapshot.generator_mw.filter((_, index) => snapshot.generator_kind[index] === kind));
}

describe("an L1 plan for the Snake study", () => {
  const check = json("check", "snake-garver-l1", "--build", BUILD);

  test("obeys the power flow equations and every limit, in every hour and outage", () => {
    const { growth } = json("forecast", "brazil", "--year", "2026");
    const built = corridors.map(
      ({ existing = 1 }, index) =>
        existing + (check.plan.circuits.find((item) => item.corridor === index)?.count ?? 0),
    );
    expect([check.status, check.states.length]).toEqual(["feasible", 24 * (1 + 8)]);
    for (const state of check.states) {
      const { snapshot, outage } = state;
      const { load, wind } = periods[state.period];
      const left = buses.map(({ pd_mw = 0, qd_mvar = 0 }) =>
        [pd_mw, qd_mvar].map((peak) => -peak * growth * load),
      );
      const inject = (bus, mw, mvar) => {
        left[bus - 1] = [left[bus - 1][0] + mw, left[bus - 1][1] + mvar];
      };
      for (const [index, bus] of snapshot.generator_bus.entries())
        inject(bus, snapshot.generator_mw[index], snapshot.generator_mvar[index]);
      for (const [index, corridor] of corridors.entries()) {
        const count = built[index] - Number(index === outage);
        const ends = count > 0 ? [corridor.from, corridor.to] : [];
        for (const [side, bus] of ends.entries()) {
          const [mw, mvar] = sent(corridor, snapshot, bus, ends[1 - side]);
          expect(Math.hypot(mw, mvar)).toBeLessThan(corridor.rating_mva + 1e-3);
          inject(bus, -count * mw, -count * mvar);
        }
      }
      expect(Math.max(...left.flat().map(Math.abs)), state.label).toBeLessThan(1e-3);
      expect(Math.max(...snapshot.vm_pu.map((vm) => Math.abs(vm - 1)))).toBeLessThan(0.1 + 1e-5);
      expect(output(state, "wind")).toBeLessThan(100 * wind + 1e-3);
    }
  });

  test("cycles its storage at 90% each way, and ends the day where it began", () => {
    const day = check.states.filter((state) => state.outage === null);
    for (const [hour, state] of day.entries()) {
      const mw = output(state, "storage");
      const left = state.stored_mwh[0] - (mw > 0 ? mw / 0.9 : mw * 0.9);
      expect(day[(hour + 1) % 24].stored_mwh[0]).toBeCloseTo(left, 3);
    }
    expect(Math.max(...day.map((state) => output(state, "storage")))).toBeGreaterThan(1);
  });

  test("costs its annuities and a year of running", () => {
    const day = check.states.filter((state) => state.outage === null);
    const prices = { 1: 40, 2: 60, 3: 30, 6: 20 };
    const hourly = (state) =>
      sum(
        state.snapshot.generator_mw.map(
          (mw, index) => mw * (prices[state.snapshot.generator_bus[index]] ?? 0),
        ),
      ) +
      3 * Math.max(output(state, "storage"), 0);
    // The recovery factors at 10% for 30, 25 and 15 years.
    expect(check.cost).toMatchObject({
      circuits: expect.closeTo(240 * 0.106079, 3),
      units: expect.closeTo((13.9 + 53.6) * 0.110168, 3),
      storage: expect.closeTo(20 * 0.446 * 0.131474, 3),
      operation: expect.closeTo((365 * sum(day.map(hourly))) / 1e6, 3),
    });
  });

  test("breaks the fault cap without its limiters", () => {
    expect(check.max_fault_current_pu).toBeLessThanOrEqual(6.5);
    const bare = json("fault", "snake-garver-l1", "--build", BUILD);
    expect(Math.max(...bare.buses.map((bus) => bus.current_pu))).toBeGreaterThan(6.5);
  });
});
