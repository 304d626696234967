/** Edits to a study's network. Each returns a new study in which whatever refers to the change follows it. */

import type { Blanks, Bus, Corridor, Network, Plan, Study, Unit } from "#engine/types";
import { renumbered } from "../../../host/renumber.ts";
import { boundsOf, centreOf } from "../../shared/diagram/geometry.ts";
import type { Point } from "../../shared/diagram/types.ts";
import { listAfterRemoval } from "./listed.ts";

/** A short line, for a network that has none to copy. */
const FIRST_LINE: Partial<Corridor> = { r_pu: 0.01, x_pu: 0.1, rating_mva: 100, cost: 20, max_new: 2 };
const NEW_UNIT: Partial<Unit> = { pmax_mw: 100, qmin_mvar: -50, qmax_mvar: 50 };
const NEW_LOAD = { pd_mw: 50, qd_mvar: 10 };

function withNetwork(study: Study, change: Partial<Network>): Study {
  return { ...study, network: { ...study.network, ...change } };
}

export function blankStudy({ study }: Blanks): Study {
  const network = { ...study.network, name: "My grid", cost_unit: "M$", dollars_per_cost_unit: 1e6 };
  return { ...study, name: network.name, physics: "dc", network };
}

export function changeBus(study: Study, id: number, change: Partial<Bus>): Study {
  const buses = study.network.buses.map((bus) => (bus.id === id ? { ...bus, ...change } : bus));
  return withNetwork(study, { buses });
}

/** What the plan builds on the corridor is dropped if the change moves it or leaves no room. */
export function changeCorridor(study: Study, index: number, change: Partial<Corridor>): Study {
  const before = study.network.corridors[index];
  if (!before) return study;
  const after = { ...before, ...change };
  const planned = study.plan.circuits.filter((item) => standsOn(item, before, index));
  const fits = planned.reduce((count, item) => count + item.count, 0) <= after.max_new;
  const holds = fits && after.in_service && after.from === before.from && after.to === before.to;
  const plan = holds ? study.plan : keepOnCorridors(study.plan, (item) => !standsOn(item, before, index));
  return withNetwork({ ...study, plan }, { corridors: study.network.corridors.with(index, after) });
}

/** The new bus takes the next number, and is the last in the network. */
export function addBus(study: Study, blanks: Blanks, position: Point): Study {
  const { buses } = study.network;
  const { base_kv, vmin_pu, vmax_pu } = buses.at(-1) ?? blanks.bus;
  const id = buses.reduce((highest, bus) => Math.max(highest, bus.id), 0) + 1;
  return withNetwork(study, {
    buses: [...buses, { ...blanks.bus, id, base_kv, vmin_pu, vmax_pu, position }],
  });
}

/** One circuit like the network's line of median reactance. */
export function addCorridor(study: Study, blanks: Blanks, from: number, to: number, shift_deg = 0): Study {
  const { corridors } = study.network;
  const lines = corridors.filter((line) => line.x_pu > 0 && line.tap === 1).sort((a, b) => a.x_pu - b.x_pu);
  const { r_pu, x_pu, b_pu, rating_mva, cost, max_new } = lines[lines.length >> 1] ?? {
    ...blanks.corridor,
    ...FIRST_LINE,
  };
  const corridor = { ...blanks.corridor, from, to, r_pu, x_pu, b_pu, rating_mva, cost, max_new, shift_deg };
  return withNetwork(study, { corridors: [...corridors, corridor] });
}

export function addLoad(study: Study, id: number, load = NEW_LOAD): Study {
  const { pd_mw = 0, qd_mvar = 0 } = study.network.buses.find((bus) => bus.id === id) ?? {};
  return changeBus(study, id, { pd_mw: pd_mw + load.pd_mw, qd_mvar: qd_mvar + load.qd_mvar });
}

/** Takes a bus's load away, and adds it to that of bus `to` if one is given. */
export function moveLoad(study: Study, from: number, to: number | null): Study {
  const { pd_mw = 0, qd_mvar = 0 } = study.network.buses.find((bus) => bus.id === from) ?? {};
  const cleared = changeBus(study, from, { pd_mw: 0, qd_mvar: 0 });
  return to === null ? cleared : addLoad(cleared, to, { pd_mw, qd_mvar });
}

/** A load bus that gets a unit starts to hold its voltage, and is the slack if the network has none. */
export function addUnit(study: Study, blanks: Blanks, bus: number): Study {
  const { buses, units, dispatches } = study.network;
  const kind = buses.some((other) => other.kind === "slack") ? "voltage" : "slack";
  const wasLoad = buses.find((other) => other.id === bus)?.kind === "load";
  const v_set_pu = units.find((unit) => unit.bus === bus)?.v_set_pu ?? blanks.unit.v_set_pu;
  return withNetwork(wasLoad ? changeBus(study, bus, { kind }) : study, {
    units: [...units, { ...blanks.unit, ...NEW_UNIT, bus, v_set_pu }],
    dispatches: dispatches.map((dispatch) => ({ ...dispatch, unit_mw: [...dispatch.unit_mw, 0] })),
  });
}

export function removeUnits(study: Study, goes: (unit: Unit, index: number) => boolean): Study {
  const stays = study.network.units.map((unit, index) => !goes(unit, index));
  const kept = <Item>(items: Item[]): Item[] => items.filter((_, index) => stays[index]);
  return withNetwork(listAfterRemoval(study, "units", stays), {
    units: kept(study.network.units),
    dispatches: study.network.dispatches.map((dispatch) => ({
      ...dispatch,
      unit_mw: kept(dispatch.unit_mw),
    })),
  });
}

type OnCorridor = { from: number; to: number; corridor: number | null };

function standsOn(item: OnCorridor, { from, to }: Corridor, index: number): boolean {
  if (item.corridor !== null) return item.corridor === index;
  return (item.from === from && item.to === to) || (item.from === to && item.to === from);
}

function keepOnCorridors(plan: Plan, keep: (item: OnCorridor) => boolean): Plan {
  const [circuits, compensation] = [plan.circuits.filter(keep), plan.compensation.filter(keep)];
  return { ...plan, circuits, compensation, limiters: plan.limiters.filter(keep) };
}

function mapOnCorridors(plan: Plan, change: (item: OnCorridor) => Partial<OnCorridor>): Plan {
  const all = <Item extends OnCorridor>(items: Item[]): Item[] =>
    items.map((item) => ({ ...item, ...change(item) }));
  return {
    ...plan,
    circuits: all(plan.circuits),
    compensation: all(plan.compensation),
    limiters: all(plan.limiters),
  };
}

export function removeCorridors(study: Study, goes: (corridor: Corridor, index: number) => boolean): Study {
  const gone = [...study.network.corridors.entries()].filter(([index, corridor]) => goes(corridor, index));
  const kept = keepOnCorridors(
    study.plan,
    (item) => !gone.some(([index, old]) => standsOn(item, old, index)),
  );
  const plan = mapOnCorridors(kept, ({ corridor }) => ({
    corridor: corridor === null ? null : corridor - gone.filter(([index]) => index < corridor).length,
  }));
  const stays = study.network.corridors.map((corridor, index) => !goes(corridor, index));
  const corridors = study.network.corridors.filter((_, index) => stays[index]);
  return withNetwork({ ...listAfterRemoval(study, "corridors", stays), plan }, { corridors });
}

export function renumberBus(study: Study, id: number, newId: number): Study {
  return renumbered(study, (other) => (other === id ? newId : other));
}

/** Removes a bus with its corridors, its units, and whatever is offered or planned there. */
export function removeBus(study: Study, id: number): Study {
  const cut = removeCorridors(study, ({ from, to }) => from === id || to === id);
  const bare = removeUnits(cut, (unit) => unit.bus === id);
  return renumbered(bare, (other) => (other === id ? null : other));
}

/** A place for a bus that was not put on the diagram: the next on a spiral around the others. */
export function freePosition({ buses }: Network): Point {
  const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
  const placed = buses.flatMap(({ position }) => (position ? [position] : []));
  if (placed.length === 0) return [0, 0];
  const box = boundsOf(placed);
  const [[x, y], radius] = [centreOf(box), 0.55 * Math.hypot(box.width, box.height) || 100];
  const angle = GOLDEN_ANGLE * (buses.length - 1);
  return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
}
