/** Changes to a plan, as a hand makes them. Each leaves every size for the check to work out. */

import type { Network, Plan, UnitKind } from "#engine/types";
import { corridorOf, newCircuits } from "../diagram/model.ts";

interface Counted {
  count: number;
  stage: number;
}

/** A check holds any size that is given, and one from before the change would no longer fit. */
function unsized(plan: Plan): Plan {
  return {
    ...plan,
    reactive: [],
    limiters: [],
    storage: plan.storage.map((store) => ({ ...store, power_mw: 0, energy_mwh: 0 })),
    units: plan.units.map((units) => ({ ...units, power_mw: 0 })),
  };
}

/** Adds one in `fresh`'s stage, or takes one away: from that stage if it has any, else from the latest. */
function stepped<Entry extends Counted>(
  entries: Entry[],
  isHere: (entry: Entry) => boolean,
  fresh: Entry,
  step: 1 | -1,
): Entry[] {
  const here = entries.filter((entry) => isHere(entry) && entry.count > 0);
  const latest = step < 0 ? here.toSorted((a, b) => b.stage - a.stage)[0] : undefined;
  const changed = here.find(({ stage }) => stage === fresh.stage) ?? latest;
  if (!changed) return step > 0 ? [...entries, fresh] : entries;
  return entries
    .map((entry) => (entry === changed ? { ...entry, count: entry.count + step } : entry))
    .filter(({ count }) => count > 0);
}

/** The plan's circuits, each naming its corridor. */
function pinned(plan: Plan, network: Network): Plan["circuits"] {
  const stages = [...new Set(plan.circuits.map(({ stage }) => stage))];
  return stages.flatMap((stage) => {
    const [before, now] = [newCircuits(network, plan, stage - 1), newCircuits(network, plan, stage)];
    return network.corridors
      .map(({ from, to }, corridor) => ({
        from,
        to,
        corridor,
        stage,
        count: (now[corridor] ?? 0) - (before[corridor] ?? 0),
      }))
      .filter(({ count }) => count > 0);
  });
}

/** The plan with one circuit more or fewer, or the same plan if the corridor has no room or nothing to give. */
export function stepCircuit(plan: Plan, network: Network, corridor: number, step: 1 | -1, stage = 0): Plan {
  const offer = network.corridors[corridor];
  const wanted = (newCircuits(network, plan)[corridor] ?? 0) + step;
  if (!offer || wanted < 0 || wanted > offer.max_new) return plan;
  const fresh = { from: offer.from, to: offer.to, count: 1, corridor, stage };
  const circuits = stepped(pinned(plan, network), (entry) => entry.corridor === corridor, fresh, step);
  const next = unsized({ ...plan, circuits });
  return offer.existing + wanted === 0 ? setCompensation(next, network, corridor, 0) : next;
}

/** A share of 0 takes the compensation off. */
export function setCompensation(
  plan: Plan,
  network: Network,
  corridor: number,
  share: number,
  stage = 0,
): Plan {
  const others = plan.compensation.filter((entry) => corridorOf(network, entry) !== corridor);
  const ends = network.corridors[corridor];
  const own =
    ends && share > 0 ? [{ from: ends.from, to: ends.to, reactance_share: share, corridor, stage }] : [];
  return unsized({ ...plan, compensation: [...others, ...own] });
}

export function stepStorage(plan: Plan, bus: number, step: 1 | -1, stage = 0): Plan {
  const fresh = { bus, count: 1, power_mw: 0, energy_mwh: 0, stage };
  return unsized({ ...plan, storage: stepped(plan.storage, (entry) => entry.bus === bus, fresh, step) });
}

export function stepUnit(
  plan: Plan,
  { bus, kind }: { bus: number; kind: UnitKind },
  step: 1 | -1,
  stage = 0,
): Plan {
  const fresh = { bus, kind, count: 1, power_mw: 0, stage };
  return unsized({
    ...plan,
    units: stepped(plan.units, (entry) => entry.bus === bus && entry.kind === kind, fresh, step),
  });
}
