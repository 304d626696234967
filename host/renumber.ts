/** New numbers for a study's buses. A test holds this to every bus that the study's schema can name. */

import type { Study } from "#engine/types";

/** A bus's new number, or null if it is gone. */
type NumberOf = (id: number) => number | null;

/** Elements are text, such as `9-12,15-21#2x2` or `unit:3#2`. One whose bus is gone is left out. */
function renumberedTrigger(trigger: string, numberOf: NumberOf): string {
  const words = trigger.split(/[\s,]+/).filter(Boolean);
  const changed = words.flatMap((word) => {
    const [place] = /\d+[-–]\d+/.exec(word) ?? /(?<=^[a-z]+:)\d+/i.exec(word) ?? [];
    if (!place) return [word];
    const buses = place.split(/[-–]/).map((id) => numberOf(Number(id)));
    return buses.includes(null) ? [] : [word.replace(place, buses.join("-"))];
  });
  return changed.join() === words.join() ? trigger : changed.join(",");
}

/** Gives every mention of a bus its new number, and drops those whose bus has none. */
export function renumbered(study: Study, numberOf: NumberOf): Study {
  const list = <Offer extends { buses: number[] | null }>(offer: Offer | null): Offer | null =>
    offer && { ...offer, buses: offer.buses?.flatMap((id) => numberOf(id) ?? []) ?? null };
  const atBuses = <Item extends { bus: number }>(items: Item[]): Item[] =>
    items.flatMap((item) => {
      const bus = numberOf(item.bus);
      return bus === null ? [] : [{ ...item, bus }];
    });
  const between = <Item extends { from: number; to: number }>(items: Item[]): Item[] =>
    items.flatMap((item) => {
      const [from, to] = [numberOf(item.from), numberOf(item.to)];
      return from === null || to === null ? [] : [{ ...item, from, to }];
    });
  const { network, equipment, operation, criteria, cascade, plan } = study;
  const { uncertainty } = operation;
  return {
    ...study,
    network: {
      ...network,
      buses: network.buses.flatMap((bus) => {
        const id = numberOf(bus.id);
        return id === null ? [] : [{ ...bus, id }];
      }),
      corridors: between(network.corridors),
      links: between(network.links),
      units: atBuses(network.units).map((unit) =>
        typeof unit.regulated_bus === "number"
          ? { ...unit, regulated_bus: numberOf(unit.regulated_bus) }
          : unit,
      ),
    },
    equipment: {
      ...equipment,
      reactive: list(equipment.reactive),
      storage: list(equipment.storage),
      units: atBuses(equipment.units),
    },
    operation: {
      ...operation,
      uncertainty: uncertainty && { ...uncertainty, bus_deviations: atBuses(uncertainty.bus_deviations) },
    },
    criteria: {
      ...criteria,
      contingency_list: criteria.contingency_list.flatMap((own) => {
        const elements = own.elements.map((element) => renumberedTrigger(element, numberOf)).filter(Boolean);
        return elements.length === 0 && own.elements.length > 0 ? [] : [{ ...own, elements }];
      }),
    },
    cascade: {
      ...cascade,
      trip: renumberedTrigger(cascade.trip, numberOf),
      list: cascade.list.map((trigger) => renumberedTrigger(trigger, numberOf)).filter(Boolean),
    },
    plan: {
      circuits: between(plan.circuits),
      compensation: between(plan.compensation),
      limiters: between(plan.limiters),
      reactive: atBuses(plan.reactive),
      storage: atBuses(plan.storage),
      units: atBuses(plan.units),
    },
  };
}
