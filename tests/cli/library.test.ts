import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { cascade, check, flow, InputError, load, plan } from "../../dist/node/library.js";

const RADIAL = `mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 80 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 80 0 200 -200 1 100 1 300 0];
mpc.branch = [1 2 0 0.1 0 100 0 0 0 0 1 -360 360];`;

test("a file's bytes load, flow, cascade and plan", async () => {
  const study = await load(new TextEncoder().encode(RADIAL), { physics: "dc" });
  // 0.8 p.u. over 0.1 p.u. is 0.08 rad.
  expect((await flow(study)).buses[1].va_deg).toBeCloseTo((-0.08 * 180) / Math.PI, 9);
  expect((await cascade(study, "1-2")).shed_mw).toBeCloseTo(80, 6);

  const offered = await load(new TextEncoder().encode(RADIAL), {
    candidates: 1,
    candidateCost: [5],
    security: "circuit",
  });
  const found = await plan(offered);
  expect([found.cost.total, found.plan.circuits]).toMatchObject([5, [{ from: 1, to: 2, count: 1 }]]);
  expect((await check(offered, { build: found.plan })).status).toBe("feasible");
  expect((await check(offered)).status).toBe("violated");
});

test("bad input rejects with its cause, and the next call still works", async () => {
  await expect(load("graver")).rejects.toThrow(InputError);
  const study = await load("garver");
  await expect(check(study, { build: "1-9" })).rejects.toThrow("no bus 9");
  await expect(check(study, { securty: "circuit" })).rejects.toThrow('no setting "securty"');
  expect((await check(study, { build: "3-5 4-6x3" })).cost.total).toBe(110);
});

test("the example runs by the package's name, and ends by itself", () => {
  const { status, stdout } = spawnSync(process.execPath, ["examples/library.js"], { encoding: "utf8" });
  expect([status, stdout]).toEqual([0, expect.stringContaining("for 200 k$")]);
});
