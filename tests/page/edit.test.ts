import { afterAll, beforeAll, expect, test } from "vitest";
import type { Blanks, Study } from "#engine/types";
import { openPool } from "../../host/node/pool.ts";
import type { Pool } from "../../host/pool.ts";
import * as edits from "../../www/features/edit/operations.ts";

let [pool, blanks, garver]: [Pool?, Blanks?, Study?] = [];

beforeAll(async () => {
  pool = await openPool(1);
  blanks = await pool.call("blanks", {});
  const { study } = await pool.call("open", { name: "garver-ac" });
  garver = { ...study, plan: await pool.call("parse_plan", { study, text: "2-6x2 3-5x2 4-6x2" }) };
});
afterAll(() => pool.close());

test("the plan follows a renumbered bus, and loses only what stood on a deleted one", () => {
  const built = ({ plan }: Study): string[] => plan.circuits.map(({ from, to }) => `${from}-${to}`);
  expect(built(edits.renumberBus(garver, 6, 60))).toEqual(["2-60", "3-5", "4-60"]);
  expect(built(edits.removeBus(garver, 2))).toEqual(["3-5", "4-6"]);
});

test("no run of edits leaves a reference to something that is gone", async () => {
  let state = 1;
  const below = (count: number): number => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
  for (let run = 0; run < 25; run++) {
    let study = garver;
    for (let step = 0; step < 8 && study.network.buses.length > 2; step++) {
      const { buses, corridors, units } = study.network;
      const at = below(buses.length);
      const [id, other] = [buses[at].id, buses.at(at - 1).id];
      const [line, unit] = [below(corridors.length || 1), below(units.length || 1)];
      study = [
        () => edits.addBus(study, blanks, edits.freePosition(study.network)),
        () => edits.addCorridor(study, blanks, id, other),
        () => edits.addUnit(study, blanks, id),
        () => edits.removeBus(study, id),
        () => edits.renumberBus(study, id, 100 * (step + 1)),
        () => edits.removeCorridors(study, (_, index) => index === line),
        () => edits.removeUnits(study, (_, index) => index === unit),
        () => edits.changeCorridor(study, line, { max_new: 1 }),
      ][below(8)]();
    }
    expect(await pool.call("review", { study }), `run ${run}`).toEqual([]);
    await expect(pool.call("flow", { study }), `run ${run}`).resolves.toHaveProperty("status");
  }
});
