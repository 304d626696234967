import { expect, test } from "vitest";
import {
  applyEdit,
  classTable,
  editOf,
  enrolled,
  forMarking,
  readClass,
  withAlias,
} from "../../host/classList.ts";
import { csv } from "../../host/csv.ts";

const retyped = (students, text) => applyEdit(students, editOf(students, text));
const variants = (students) => enrolled(students).map(({ name, variant }) => `${name} ${variant}`);

test("no edit of the list changes a variant, or gives one to a second student", () => {
  let [state, students] = [7, []];
  const random = (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
  const first = new Map();
  for (let edit = 0; edit < 200; edit++) {
    const ids = [...new Set(Array.from({ length: random(12) }, () => random(20)))];
    const names = ids.map((id) => [`Student ${id}`, `STUDENT  ${id}`, `student${id}`][random(3)]);
    students = retyped(students, names.join("\n"));
    expect(
      enrolled(students)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(names.toSorted());
    for (const { name, variant } of students) {
      const id = name.replace(/\D/g, "");
      if (!first.has(id)) first.set(id, variant);
      expect(variant).toBe(first.get(id));
    }
  }
  expect(new Set(first.values()).size).toBe(20);
});

test("two tabs that edit one list both have their way", () => {
  const shown = retyped([], "A\nB\nC");
  const [one, other] = [editOf(shown, "A\nC\nD"), editOf(shown, "E\nA\nB\nc")];
  expect(variants(applyEdit(applyEdit(shown, one), other))).toEqual(["A 1", "c 3", "D 4", "E 5"]);
});

test("namesakes each have a variant, and a blank line in a first list skips one", () => {
  const students = retyped(retyped([], "A\n\nB"), "A\nB\nA");
  expect(variants(students)).toEqual(["A 1", "B 3", "A 4"]);
  expect(forMarking(withAlias(students, "Bee", 3))).toEqual({
    class: ["A", "", "B", "A"],
    aliases: [["Bee", 3]],
  });
});

test("a class survives its table, and a spreadsheet's form of it", () => {
  const students = withAlias(retyped([], 'One, Student\n\n=1+1\n"Å"'), "a; b", 3);
  expect(readClass(csv(classTable(students)))).toEqual(students);
  expect(variants(readClass("Week 3, group 1\r\nid;variant;STUDENT\r\n;7;A\r\n2;3;B"))).toEqual([
    "A 7",
    "B 3",
  ]);
  expect(() => readClass("Student,Variant\nA,1\nB,1")).toThrow(
    "Line 3 of the class list: B has variant 1, which is A's.",
  );
  expect(() => readClass("Who,Variant\nA,1")).toThrow("none headed Student");
  expect(() => readClass("Student,Variant\nA,")).toThrow(/Line 2.*from 1 to 1000/);
});
