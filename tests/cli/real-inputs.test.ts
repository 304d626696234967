/** What real case files hold, from the file through to the answer. Expected values are worked by hand. */

import { afterAll, expect, test } from "vitest";
import { openPool } from "../../host/node/pool.ts";

const pool = await openPool(1);
afterAll(() => pool.close());

const bus = (id, type, mw = 0, mvar = 0, kv = 230) => `${id} ${type} ${mw} ${mvar} 0 0 1 1 0 ${kv} 1 1.1 0.9`;
const unit = (at, mw, { q = [-300, 300], status = 1, max = 500 } = {}) =>
  `${at} ${mw} 0 ${q[1]} ${q[0]} 1 100 ${status} ${max} 0`;
const line = (from, to, x, { r = 0, rating = 0, tap = 0, shift = 0 } = {}) =>
  `${from} ${to} ${r} ${x} 0 ${rating} 0 0 ${tap} ${shift} 1 -360 360`;

async function study(buses, units, branches, physics = "ac") {
  const tables = Object.entries({ bus: buses, gen: units, branch: branches });
  const text = `mpc.baseMVA = 100;\n${tables.map(([name, rows]) => `mpc.${name} = [${rows.join(";")}];`).join("\n")}`;
  return { ...(await pool.call("open", { name: "case" }, { files: [Buffer.from(text)] })).study, physics };
}

/** 100 MW at unity power factor, behind a reactance from 1 p.u.: V^4 - V^2 + x^2 = 0. */
const voltageBehind = (x) => Math.sqrt((1 + Math.sqrt(1 - 4 * x * x)) / 2);

test("with no base voltage it solves in per unit, under the user's numbers, and gives no kA", async () => {
  const unbased = await study(
    [bus(900, 1, 100, 0, 0), bus(4, 3, 0, 0, 0)],
    [unit(4, 100)],
    [line(4, 900, 0.2)],
  );
  const flow = await pool.call("flow", { study: unbased });
  expect(flow.buses.map(({ id }) => id)).toEqual([900, 4]);
  expect(flow.buses[0].vm_pu).toBeCloseTo(voltageBehind(0.2), 8);
  const fault = await pool.call("fault", { study: unbased });
  expect(fault.buses.map(({ current_ka }) => current_ka)).toEqual([null, null]);
});

test("a dead slack is replaced with a warning, and a voltage bus without a unit is a load bus", async () => {
  const buses = [bus(1, 3), bus(2, 2), bus(3, 2, 100)];
  const units = [unit(1, 50, { status: 0 }), unit(2, 10)];
  const flow = await pool.call("flow", {
    study: await study(buses, units, [line(1, 2, 0.1), line(2, 3, 0.2)]),
  });
  expect(flow.warnings.join(" ")).toMatch(/bus 2/i);
  expect(flow.buses[2].vm_pu).toBeCloseTo(voltageBehind(0.2), 8);
});

test("limits apply to a bus's total, even with no range to share by", async () => {
  const units = [unit(1, 0), unit(2, 0, { q: [15, 15] }), unit(2, 0, { q: [5, 5] })];
  const fixed = await study([bus(1, 3), bus(2, 2, 100, 20)], units, [line(1, 2, 0.2)]);
  const flow = await pool.call("flow", { study: fixed, q_limits: true });
  expect(flow.buses[1].vm_pu).toBeCloseTo(voltageBehind(0.2), 8);
  expect(flow.snapshot.generator_mvar.slice(1)).toEqual([expect.closeTo(15, 6), expect.closeTo(5, 6)]);
});

test("a series capacitor and a closed switch add up with their line", async () => {
  const buses = [bus(1, 3), bus(2, 1), bus(3, 1), bus(4, 1, 100)];
  const branches = [line(1, 2, 0.3, { r: 0.01 }), line(2, 3, -0.1, { r: -0.01 }), line(3, 4, 0)];
  const flow = await pool.call("flow", { study: await study(buses, [unit(1, 100)], branches) });
  expect(flow.buses[3].vm_pu).toBeCloseTo(voltageBehind(0.2), 8);
  expect(flow.branches[2].p_from_mw).toBeCloseTo(100, 6);
});

test("islands report their unserved load, and an outage that diverges has no voltages", async () => {
  const apart = await study([bus(1, 3, 10), bus(2, 2, 20), bus(3, 1, 30)], [unit(1, 0), unit(2, 0)], []);
  expect(await pool.call("flow", { study: apart })).toMatchObject({
    status: "solved",
    unserved_mw: expect.closeTo(30),
  });

  // One line of 0.6 p.u. carries at most 83 MW.
  const buses = [bus(1, 3), bus(2, 1, 100), bus(3, 1, 7)];
  const weak = await study(buses, [unit(1, 100)], [line(1, 2, 0.6), line(1, 2, 0.6), line(1, 3, 0.1)]);
  expect((await pool.call("flow", { study: weak, outages: "circuit" })).outages).toMatchObject([
    { status: "diverged", min_vm_pu: null },
    { status: "solved", unserved_mw: expect.closeTo(7) },
  ]);
});

test.each(["dc", "ac"])(
  "a shifter written from its far end acts alike in %s flow, OPF and check",
  async (physics) => {
    // Equal reactances share 100 MW, and 0.04 rad at bus 2 pushes 0.04 / 0.2 p.u. round the loop: 70 and 30 MW.
    const shifter = (rating) => line(2, 1, 0.08, { tap: 1.25, shift: (0.04 * 180) / Math.PI, rating });
    const direct = line(1, 2, 0.1);
    const plain = (rating) => line(2, 1, 0.1, { tap: 1, shift: (0.04 * 180) / Math.PI, rating });
    const network = (rating) =>
      study(
        [bus(1, 3), bus(2, 1, 100)],
        [unit(1, 100)],
        [direct, (physics === "dc" ? shifter : plain)(rating)],
        physics,
      );
    const flow = await pool.call("flow", { study: await network(0) });
    expect(flow.branches[1]).toMatchObject({ from: 2, to: 1, p_from_mw: expect.closeTo(-70, 0) });
    for (const [rating, holds] of [
      [75, true],
      [60, false],
    ]) {
      const rated = { study: await network(rating) };
      expect((await pool.call("opf", rated)).status === "solved").toBe(holds);
      expect((await pool.call("check", rated)).status === "feasible").toBe(holds);
    }
  },
);
