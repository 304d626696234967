import { expect, test } from "vitest";
import { priceBands } from "../../www/features/opf/marks.ts";
import { outlookOn, partsAt, search } from "../../www/shared/diagram/find.ts";
import { boundsOf, crosses, fitInto, overlaps } from "../../www/shared/diagram/geometry.ts";
import { levelsOf } from "../../www/shared/diagram/levels.ts";
import { buildModel } from "../../www/shared/diagram/model.ts";
import { overviewLabels } from "../../www/shared/diagram/overviewLabels.ts";
import { buildScene } from "../../www/shared/diagram/scene.ts";
import { placesIn } from "../../www/shared/state/places.ts";
import { twoLevels } from "./grids.ts";

const VIEW = { x: 0, y: 0, width: 800, height: 560 };

const given = twoLevels().network;
const network = {
  ...given,
  corridors: given.corridors.map((own) => ({ existing: 1, max_new: 0, in_service: true, ...own })),
  links: [],
};
const model = buildModel({ network, corridorMarks: { 900: { look: "highlighted" } } });
const fitted = fitInto(boundsOf(model.buses.map(({ position }) => position)), VIEW);

test("near voltages are one level, and a unit's terminal is none", () => {
  const names = (lines, more = []) => {
    const buses = [...lines.flatMap((kv) => [kv, kv]), ...more].map((base_kv, id) => ({ id, base_kv }));
    const corridors = lines.map((_, index) => ({ from: 2 * index, to: 2 * index + 1 }));
    return levelsOf({ buses, corridors }).map(({ name }) => name);
  };
  expect(names([138, 230, 220])).toEqual(["220–230 kV", "138 kV"]);
  expect(names([500, 230, 161, 115, 69], [13.8])).toEqual(["500 kV", "230 kV", "161 kV", "115 kV and below"]);
  expect([names([230], [13.8]), names([0, 0])]).toEqual([[""], [""]]);
});

test("an overview keeps the backbone and what is marked, and its labels stay apart", () => {
  const scene = buildScene(model, fitted, VIEW);
  // A mesh of 6 by 6 has 60 lines.
  expect(scene.lines.map(({ model }) => model.index)).toEqual([...Array(60).keys(), 900]);
  expect(buildScene(model, fitted, VIEW, "every level").lines).toHaveLength(network.corridors.length);
  const boxes = overviewLabels(scene, VIEW).map(({ box }) => box);
  expect(boxes.length).toBeGreaterThan(5);
  expect(boxes.filter((box) => boxes.some((other) => other !== box && overlaps(box, other)))).toEqual([]);
});

test("a line crosses a box if any part of it lies inside, whether or not its ends do", () => {
  const box = { x: 0, y: 0, width: 4, height: 2 };
  const crossing = (x1, y1, x2, y2) => crosses(box, [x1, y1], [x2, y2]);
  expect([crossing(1, 1, 2, 1), crossing(-9, 1, 9, 1), crossing(3, -1, 5, 1.2)]).toEqual([true, true, true]);
  expect([crossing(5, 1, 9, 1), crossing(-9, 3, 9, 3), crossing(3, -1, 5, 0.8)]).toEqual([
    false,
    false,
    false,
  ]);
});

test("a search takes numbers, names and pairs of either, in any order", () => {
  const first = (query) => search(model, network, query, 8)[0]?.title;
  expect(["10", "bus 1010", " HÜB 2/1", "2 - 1", "hub 1/1 to town", "zzz", ""].map(first)).toEqual([
    "Bus 10",
    "Bus 1010",
    "Bus 7",
    "Corridor 1-2",
    "Corridor 1-1063",
    undefined,
    undefined,
  ]);
});

test("a flight to any bus ends in detail, with the bus in the middle", () => {
  expect(placesIn("Bus 5 sheds, with 2-6#2 out")).toEqual([{ bus: 5 }, { from: 2, to: 6, nth: 2 }]);
  for (const bus of [1, 20, 1001, 1450, 1900]) {
    const { centre, zoom } = outlookOn(partsAt(model, network, [{ bus }]), model, fitted, VIEW);
    const shift = fitted.shift.map((at, axis) => (at - centre[axis]) * zoom + [400, 280][axis]);
    const scene = buildScene(model, { scale: fitted.scale.map((by) => by * zoom), shift }, VIEW);
    expect(scene.detail).not.toBe("overview");
    expect(scene.buses.find(({ model }) => model.bus.id === bus).at.map(Math.round)).toEqual([400, 280]);
  }
});

test("one wild price does not flatten the scale, and equal prices share a colour", () => {
  const bands = (prices) =>
    priceBands([{ buses: prices.map((price) => ({ price })) }]).map(({ name }) => name);
  expect(bands([20.001, 19.999, null])).toEqual(["20.00 $/MWh"]);
  const spread = Array.from({ length: 100 }, (_, index) => 10 + (index % 5));
  expect(bands([...spread, 9000]).slice(-2)).toEqual(["13.00 $/MWh", "14.00 to 9,000.00 $/MWh"]);
});
