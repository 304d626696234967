import { expect, test } from "vitest";
import { afterBusClick, afterCorridorClick, marksOf } from "../../www/features/contingency-list/elements.ts";
import { listAfterRemoval } from "../../www/features/edit/listed.ts";

const network = {
  corridors: [
    { from: 1, to: 2, existing: 2 },
    { from: 2, to: 1, existing: 1 },
    { from: 2, to: 3, existing: 1, transformer: 1 },
  ],
  units: [{ bus: 1 }, { bus: 1 }, { bus: 2 }],
  links: [],
};

function clicks(times, click) {
  let elements = [];
  return Array.from({ length: times }, () => {
    elements = click(elements);
    return elements.join(" ");
  });
}

test("clicks add a corridor's circuits and a bus's units one by one, and then take them out", () => {
  expect(clicks(3, (own) => afterCorridorClick(own, network, 0))).toEqual(["1-2#1", "1-2#1x2", ""]);
  expect(clicks(2, (own) => afterCorridorClick(own, network, 2))).toEqual(["transformer:2-3", ""]);
  expect(clicks(3, (own) => afterBusClick(own, network, 1, "unit"))).toEqual([
    "unit:1",
    "unit:1 unit:1#2",
    "",
  ]);
  expect(afterBusClick([], network, 3, "unit")).toBeNull();
});

test("a corridor is drawn open only if all its circuits are named", () => {
  const looks = ["1-2#1", "1-2#1x2", "1-2x2", "1-2:all"].map(
    (word) => marksOf([word], network).corridorMarks[0].look,
  );
  expect(looks).toEqual(["highlighted", "opened", "highlighted", "opened"]);
});

test("a named contingency keeps its elements when their neighbours in a table are removed", () => {
  const lists = [["unit:1#2", "unit:2", "2-1#2x2", "1-2:all"], ["unit:1"], ["1-2#1"]];
  const study = {
    network,
    criteria: { contingency_list: lists.map((elements) => ({ name: "", elements })) },
  };
  const left = (table) =>
    listAfterRemoval(study, table, [false, true, true]).criteria.contingency_list.map(({ elements }) =>
      elements.join(" "),
    );
  expect(left("units")).toEqual(["unit:1#1 unit:2 2-1#2x2 1-2:all", "1-2#1"]);
  expect(left("corridors")).toEqual(["unit:1#2 unit:2 2-1#1x2 1-2:all", "unit:1"]);
});
