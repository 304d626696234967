/** The engine's simplex over shift factors, against HiGHS on the textbook model in angles. */

import loadHighs from "highs";
import { expect, test } from "vitest";
import { pool, randomNetwork, studyOf } from "./networks.ts";

const highs = await loadHighs();
const SIZE = { buses: 9, corridors: 16, candidates: 0 };
const sum = (values) => values.reduce((total, value) => total + value, 0);
const term = (weight, name) => `${weight < 0 ? "-" : "+"} ${Math.abs(weight)} ${name}`;

/** The least shedding in MW, or with `cheapest` the least cost of serving all load. */
function optimum({ buses, corridors, units }, circuits, cheapest = false) {
  const balance = buses.map(({ id }) => [term(1, `shed${id}`)]);
  const [laws, bounds] = [
    [],
    buses.map(({ id, pd_mw }) => `0 <= shed${id} <= ${cheapest ? 0 : pd_mw}\nangle${id} free`),
  ];
  units.forEach(({ bus, pmax_mw }, index) => {
    balance[bus - 1].push(term(1, `unit${index}`));
    bounds.push(`0 <= unit${index} <= ${pmax_mw}`);
  });
  corridors.forEach(({ from, to, x_pu, tap, rating_mva }, index) => {
    if (circuits[index] === 0) return;
    const [flow, most] = [`flow${index}`, rating_mva ?? 1e6];
    laws.push(`${term(x_pu * tap, flow)} - angle${from} + angle${to} = 0`);
    bounds.push(`${-most} <= ${flow} <= ${most}`);
    balance[from - 1].push(term(-circuits[index], flow));
    balance[to - 1].push(term(circuits[index], flow));
  });
  const objective = cheapest
    ? units.map(({ cost }, index) => term(cost.polynomial[0], `unit${index}`))
    : buses.map(({ id }) => term(1, `shed${id}`));
  const rows = [...laws, ...balance.map((terms, index) => `${terms.join(" ")} = ${buses[index].pd_mw}`)];
  const solution = highs.solve(
    ["Minimize", objective.join(" "), "Subject To", ...rows, "Bounds", ...bounds, "End"].join("\n"),
  );
  return solution.Status === "Optimal" ? solution.ObjectiveValue : null;
}

function standing({ corridors }, outage, security) {
  const lost = corridors[outage];
  const joins = ({ from, to }) =>
    (from === lost.from && to === lost.to) || (from === lost.to && to === lost.from);
  return corridors.map((corridor, index) => {
    if (security === "corridor" && lost && joins(corridor)) return 0;
    return corridor.existing - Number(index === outage);
  });
}

test("least shedding agrees with HiGHS in every state of random networks", async () => {
  let shedding = 0;
  for (let seed = 0; seed < 16; seed++) {
    const [network, security] = [randomNetwork(seed, SIZE), seed % 2 ? "circuit" : "corridor"];
    const { states } = await pool.call("check", {
      study: await studyOf({ physics: "dc", criteria: { security }, network }),
    });
    for (const { outage, snapshot, feasible, label } of states) {
      const expected = optimum(network, standing(network, outage, security));
      expect(sum(snapshot.shed_mw), `seed ${seed}, ${label}`).toBeCloseTo(expected, 4);
      expect(feasible).toBe(expected < 1e-4);
      shedding += Number(!feasible);
    }
  }
  expect(shedding).toBeGreaterThan(40);
});

test("least cost agrees with HiGHS, and each price lies between the slopes either side", async () => {
  let solved = 0;
  for (let seed = 0; seed < 60; seed++) {
    const network = randomNetwork(seed, { ...SIZE, buses: 6 });
    const circuits = standing(network, null);
    const opf = await pool.call("opf", { study: await studyOf({ physics: "dc", network }) });
    const expected = optimum(network, circuits, true);
    expect(opf.status === "solved", `seed ${seed}`).toBe(expected !== null);
    if (expected === null) continue;
    solved++;
    expect(opf.cost).toBeCloseTo(expected, 4);
    const at = seed % network.buses.length;
    for (const step of [-1, 1]) {
      const buses = network.buses.with(at, { ...network.buses[at], pd_mw: network.buses[at].pd_mw + step });
      const moved = optimum({ ...network, buses }, circuits, true) ?? Infinity;
      expect(moved, `seed ${seed}`).toBeGreaterThan(expected + step * opf.buses[at].price - 1e-4);
    }
  }
  expect(solved).toBeGreaterThan(20);
});

test("a grid that needs the sparse simplex sheds what HiGHS sheds", async () => {
  for (let seed = 0; seed < 4; seed++) {
    const network = randomNetwork(seed, { buses: 900, corridors: 1500, candidates: 0 });
    network.units = network.buses
      .filter(({ id }) => id % 6 === 1)
      .map(({ id }) => ({ bus: id, pmax_mw: 400 }));
    // A negative reactance among so many would make the grid all but singular.
    for (const corridor of network.corridors) corridor.x_pu = Math.abs(corridor.x_pu);
    const { states } = await pool.call("check", { study: await studyOf({ physics: "dc", network }) });
    const expected = optimum(network, standing(network, null));
    expect(expected).toBeGreaterThan(1000);
    expect(sum(states[0].snapshot.shed_mw), `seed ${seed}`).toBeCloseTo(expected, 3);
  }
});
