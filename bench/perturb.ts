/** Copies of a study that no method can have been tuned to. */

import type { Study } from "#engine/types";
import { renumbered } from "../host/renumber.ts";

/** Uniform on [0, 1), by the Mulberry32 generator. */
export function generator(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/**
 * The study with its buses renumbered, its tables reordered, each load times 0.9 to 1.05 and each
 * circuit's cost times 0.8 to 1.2. Fixed dispatches follow the total load.
 */
export function perturbed(study: Study, seed: number): Study {
  const random = generator(seed);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const shuffled = <Item>(items: Item[]): Item[] =>
    items
      .map((item) => ({ item, place: random() }))
      .sort((a, b) => a.place - b.place)
      .map(({ item }) => item);

  const order = shuffled(study.network.buses);
  const numbers = new Map(order.map((bus, index) => [bus.id, index + 1]));
  const renamed = renumbered(
    { ...study, network: { ...study.network, buses: order } },
    (id) => numbers.get(id) ?? id,
  );
  const { network } = renamed;

  const buses = network.buses.map((bus) => {
    const factor = between(0.9, 1.05);
    return { ...bus, pd_mw: factor * bus.pd_mw, qd_mvar: factor * bus.qd_mvar };
  });
  const corridors = shuffled(network.corridors).map((corridor) => ({
    ...corridor,
    cost: corridor.cost * between(0.8, 1.2),
  }));
  const load = (all: typeof buses): number => all.reduce((sum, bus) => sum + bus.pd_mw, 0);
  const follow = load(buses) / load(study.network.buses);
  return {
    ...renamed,
    network: {
      ...network,
      buses,
      corridors,
      units: network.units.map((unit) => ({ ...unit, p_mw: follow * unit.p_mw })),
      dispatches: network.dispatches.map((own) => ({
        ...own,
        unit_mw: own.unit_mw.map((mw) => follow * mw),
      })),
    },
  };
}
