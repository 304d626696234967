import { expect, test } from "vitest";
import {
  boundsOf,
  distance,
  fitInto,
  grown,
  overlaps,
  pointOn,
  project,
  unproject,
} from "../../www/shared/diagram/geometry.ts";
import { placeLabels } from "../../www/shared/diagram/labels.ts";
import { buildModel } from "../../www/shared/diagram/model.ts";
import { buildScene } from "../../www/shared/diagram/scene.ts";
import { NO_PLAN } from "../../www/shared/state/study.ts";

const VIEW = { x: 0, y: 0, width: 800, height: 560 };

function networkOf(positions, pairs) {
  const bus = { name: "", kind: "load", pd_mw: 100, vmin_pu: 0.95, vmax_pu: 1.05 };
  const corridor = { existing: 1, max_new: 2, x_pu: 0.1, rating_mva: 100, in_service: true };
  return {
    buses: positions.map((position, index) => ({ ...bus, id: index + 1, position })),
    corridors: pairs.map(([from, to]) => ({ ...corridor, from, to })),
    units: [],
    links: [],
  };
}

function solved({ buses, corridors }, changes = {}) {
  return {
    vm_pu: buses.map(() => 1.02),
    demand_mw: buses.map(() => 100),
    shed_mw: buses.map(() => 0),
    circuits: corridors.map(() => 1),
    flow_mw: corridors.map(() => 50),
    loading: corridors.map(() => 0.5),
    generator_bus: [],
    ...changes,
  };
}

function sceneOf(drawing) {
  const model = buildModel(drawing);
  return buildScene(model, fitInto(boundsOf(model.buses.map((bus) => bus.position)), grown(VIEW, -50)), VIEW);
}

/** The minimal standard generator of Park and Miller. */
function randomFrom(seed) {
  let state = seed * 7919;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

test("labels never overlap, on any layout", () => {
  for (let seed = 1; seed <= 30; seed++) {
    const random = randomFrom(seed);
    const positions = Array.from({ length: 2 + seed }, () => [random(), random()]);
    const network = networkOf(
      positions,
      positions.slice(1).map((_, index) => [index + 2, 1 + Math.floor(random() * (index + 1))]),
    );
    const boxes = placeLabels(sceneOf({ network, snapshot: solved(network) }), VIEW).map(({ box }) => box);
    expect(boxes.length).toBeGreaterThan(positions.length);
    expect(
      boxes.filter((box, index) => boxes.slice(index + 1).some((other) => overlaps(box, other))),
    ).toEqual([]);
  }
});

test("a line bends round a bus in its way, and parallel corridors part", () => {
  const { lines, buses, radius } = sceneOf({
    network: networkOf(
      [
        [0, 0],
        [1, 0],
        [2, 0],
      ],
      [
        [1, 3],
        [1, 2],
        [2, 1],
      ],
    ),
  });
  const [over, there, back] = lines.map(({ arc }) => pointOn(arc, 0.5));
  expect(distance(over, buses[1].at)).toBeGreaterThan(radius);
  expect(distance(there, back)).toBeGreaterThan(10);
});

test("new, lost and overloaded circuits are told apart, stage by stage", () => {
  const network = networkOf(
    [
      [0, 0],
      [1, 1],
    ],
    [[1, 2]],
  );
  const circuits = [0, 1].map((stage) => ({ from: 2, to: 1, count: 1, corridor: null, stage }));
  const lineOf = (changes, stage) =>
    sceneOf({ network, plan: { ...NO_PLAN, circuits }, stage, snapshot: solved(network, changes) }).lines[0];
  expect(lineOf({ circuits: [2] }, 0).strands).toEqual(["existing", "new"]);
  expect(lineOf({ circuits: [2] }, 1).strands).toEqual(["lost", "new", "new"]);
  expect([1.0000004, 1.02].map((loading) => lineOf({ loading: [loading] }).model.band)).toEqual([
    "heavy",
    "over",
  ]);
});

test.each([
  [[]],
  [[[5, 5]]],
  [
    [
      [0, 0],
      [0, 9],
    ],
  ],
])("positions %j fit, and map back", (positions) => {
  const projection = fitInto(boundsOf(positions), VIEW);
  expect(unproject(projection, project(projection, [3, 4])).map(Math.round)).toEqual([3, 4]);
});

test("thousands of buses become an overview", () => {
  const positions = Array.from({ length: 3000 }, (_, index) => [index % 60, Math.floor(index / 60)]);
  const scene = sceneOf({ network: networkOf(positions, []) });
  expect([scene.detail, scene.buses.length]).toEqual(["overview", 3000]);
});
