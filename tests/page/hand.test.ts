import { expect, test } from "vitest";
import { stepStorage, stepUnit } from "../../www/shared/hand/edits.ts";

const sized = {
  circuits: [],
  reactive: [],
  compensation: [],
  limiters: [],
  storage: [{ bus: 2, count: 2, power_mw: 70, energy_mwh: 280, stage: 0 }],
  units: [{ bus: 3, kind: "wind", count: 2, power_mw: 100, stage: 0 }],
};

test.each([1, -1])("a count that changes by %i leaves no size from before", (step) => {
  const count = 2 + step;
  expect(stepStorage(sized, 2, step).storage).toMatchObject([{ count, power_mw: 0, energy_mwh: 0 }]);
  expect(stepUnit(sized, { bus: 3, kind: "wind" }, step).units).toMatchObject([{ count, power_mw: 0 }]);
});
