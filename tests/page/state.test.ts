import { expect, test } from "vitest";
import { readList, readNumber } from "../../www/shared/components/readers.ts";
import { fixed, significant } from "../../www/shared/format.ts";
import { stepCircuit } from "../../www/shared/hand/edits.ts";
import { withValue } from "../../www/shared/state/path.ts";
import * as state from "../../www/shared/state/study.ts";

test.each([
  [" 1.5 ", 1.5],
  ["0,95", 0.95],
  ["0,125", 0.125],
  ["−3", -3],
  [".5e2", 50],
])("%s is read as %d", (text, value) => {
  expect(readNumber(text, {})).toEqual({ value });
});

test.each(["", "1,000", "12x", "0x10", "1e999", "Infinity", "1 2", "1.2.3"])("%j is refused", (text) => {
  expect(readNumber(text, {})).toHaveProperty("error");
});

test("whole numbers and lists keep to what the engine can hold", () => {
  for (const text of ["1.5", "-1", "4294967296"])
    expect(readNumber(text, { integer: true })).toHaveProperty("error");
  expect(readList("2, 4;5", { integer: true })).toEqual({ value: [2, 4, 5] });
  expect(readList(" ", { optional: true })).toEqual({ value: null });
});

test("figures never show a negative zero or lose whole digits", () => {
  expect([fixed(-0.04, 1), fixed(-2.5, 1), significant(173.468), significant(14559.4)]).toEqual([
    "0.0",
    "−2.5",
    "173.5",
    "14,559",
  ]);
});

test("a change by path shares what it leaves alone", () => {
  const before = { list: [{ a: 1 }, { a: 2 }], other: {} };
  const after = withValue(before, "list.1.a", 5);
  expect([before.list[1].a, after.list[1].a]).toEqual([2, 5]);
  expect(after.other).toBe(before.other);
  expect(after.list[0]).toBe(before.list[0]);
});

test("a field's own unit may be typed after the number, and no other", () => {
  expect(readNumber("120%", { unit: "%" })).toEqual({ value: 120 });
  expect(readNumber("8 %", { unit: "% a year" })).toEqual({ value: 8 });
  expect(readNumber("1.5 p.u.", { unit: "p.u." })).toEqual({ value: 1.5 });
  expect(readList("10%, 15 %", { unit: "%" })).toEqual({ value: [10, 15] });
  for (const [text, unit] of [
    ["120%", "MW"],
    ["3 kW", "MW"],
    ["%", "%"],
  ])
    expect(readNumber(text, { unit, optional: true })).toHaveProperty("error");
});

test("Undo takes back one edit, and never leaves the open study", () => {
  state.openStudy({ name: "first" });
  const first = state.studyId.value;
  state.setField("name", "once");
  state.setField("name", "twice");
  state.undo();
  expect([state.study.value.name, state.studyId.value]).toEqual(["once", first]);

  state.openStudy({ name: "second" }, { builtin: "second" });
  state.undo();
  expect([state.study.value.name, state.canUndo.value, state.canRedo.value]).toEqual([
    "second",
    false,
    false,
  ]);
  state.editVersion(() => ({ views: { hand: { physics: "ac" } } }));
  expect(state.builtin.value).toBe("second");
  state.setField("name", "mine");
  expect(state.builtin.value).toBeNull();
});

test("circuits by hand keep to the corridor's room, over all stages", () => {
  const network = { corridors: [{ from: 1, to: 2, existing: 0, max_new: 2 }] };
  const typed = { ...state.NO_PLAN, circuits: [{ from: 2, to: 1, count: 1, corridor: null, stage: 0 }] };
  const full = stepCircuit(typed, network, 0, 1, 1);
  expect(full.circuits.map(({ stage, count }) => [stage, count])).toEqual([
    [0, 1],
    [1, 1],
  ]);
  expect(stepCircuit(full, network, 0, 1)).toBe(full);

  const compensated = {
    ...typed,
    compensation: [{ from: 1, to: 2, corridor: 0, reactance_share: 0.3, stage: 0 }],
  };
  expect(stepCircuit(compensated, network, 0, -1, 1)).toEqual(state.NO_PLAN);
});
