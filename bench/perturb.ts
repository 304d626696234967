/** Copies of a study that no method can have been tuned to. */

import type { Study } from "#engine/types";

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

  const { network, equipment } = study;
  const order = shuffled(network.buses);
  const numbers = new Map(order.map((bus, index) => [bus.id, index + 1]));
  const renumber = (id: number): number => numbers.get(id) ?? id;
  const atBus = <Item extends { bus: number }>(item: Item): Item => ({ ...item, bus: renumber(item.bus) });
  const atEnds = <Item extends { from: number; to: number }>(item: Item): Item => ({
    ...item,
    from: renumber(item.from),
    to: renumber(item.to),
  });
  const atBuses = <Offer extends { buses: number[] | null }>(offer: Offer | null): Offer | null =>
    offer && { ...offer, buses: offer.buses?.map(renumber) ?? null };

  const buses = order.map((bus) => {
    const factor = between(0.9, 1.05);
    return { ...bus, id: renumber(bus.id), pd_mw: factor * bus.pd_mw, qd_mvar: factor * bus.qd_mvar };
  });
  const corridors = shuffled(network.corridors).map((corridor) => ({
    ...atEnds(corridor),
    cost: corridor.cost * between(0.8, 1.2),
  }));
  const load = (all: typeof buses): number => all.reduce((sum, bus) => sum + bus.pd_mw, 0);
  const follow = load(buses) / load(network.buses);
  return {
    ...study,
    network: {
      ...network,
      buses,
      corridors,
      units: network.units.map((unit) => ({ ...atBus(unit), p_mw: follow * unit.p_mw })),
      links: network.links.map(atEnds),
      dispatches: network.dispatches.map((own) => ({
        ...own,
        unit_mw: own.unit_mw.map((mw) => follow * mw),
      })),
    },
    equipment: {
      ...equipment,
      reactive: atBuses(equipment.reactive),
      storage: atBuses(equipment.storage),
      units: equipment.units.map(atBus),
    },
  };
}
