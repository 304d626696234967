/** Joins a network, a plan and a solved state into one record for each bus and each corridor. */

import type { Bus, Corridor, GeneratorKind, Network, Plan } from "#engine/types";
import { type Level, levelAt, levelsOf } from "./levels.ts";
import type { BusMark, CorridorMark, Drawing, Point, Shade } from "./types.ts";

/** Power below this is solver noise. */
export const NOTICEABLE_MW = 0.05;
export const HEAVY_LOADING = 0.9;
/** A line held at its limit by an optimiser is full, not overloaded. */
export const OVERLOADING = 1.001;
const VOLTAGE_TOLERANCE_PU = 1e-3;

export type Band = "idle" | "normal" | "heavy" | "over";

export interface Source {
  kind: GeneratorKind;
  /** Null in an unsolved state. */
  mw: number | null;
}

/** Equipment that the plan puts at a bus. */
export interface Addition {
  kind: Exclude<GeneratorKind, "converter"> | "reactive";
  size: number;
  unit: string;
}

export interface BusModel {
  bus: Bus;
  /** Among the model's buses. */
  index: number;
  position: Point;
  level: Level;
  /** Its claim to be named in an overview: by level, then by the corridors that meet at it. */
  weight: number;
  voltage: number | null;
  voltageBroken: boolean;
  demand: number;
  shed: number;
  dark: boolean;
  /** It sheds load, or its voltage is outside its limits. */
  alarm: boolean;
  /** It is drawn at any zoom. */
  notable: boolean;
  sources: Source[];
  additions: Addition[];
  mark: BusMark;
}

export interface LineModel {
  index: number;
  corridor: Corridor;
  from: BusModel;
  to: BusModel;
  /** A transformer has that of its lower side. */
  level: Level;
  /** It is drawn at any zoom. */
  notable: boolean;
  existing: number;
  added: number;
  /** Circuits that stand but are out in this state. */
  lost: number;
  flow: number | null;
  loading: number | null;
  band: Band;
  compensation: number;
  limiter: number;
  mark: CorridorMark;
}

export interface Model {
  buses: BusModel[];
  lines: LineModel[];
  links: [from: BusModel, to: BusModel][];
  levels: Level[];
  shades: Shade[];
}

export function bandOf(loading: number): Band {
  if (loading > OVERLOADING) return "over";
  return loading >= HEAVY_LOADING ? "heavy" : "normal";
}

type OnCorridor = { from: number; to: number; corridor: number | null };

export function joins(corridor: Corridor, { from, to }: { from: number; to: number }): boolean {
  return (corridor.from === from && corridor.to === to) || (corridor.from === to && corridor.to === from);
}

/** The corridor that an item of a plan stands on, or -1. */
export function corridorOf(network: Network, item: OnCorridor): number {
  return item.corridor ?? network.corridors.findIndex((corridor) => joins(corridor, item));
}

/** By corridor: new circuits standing in a stage. Those that name no corridor fill the offers in order. */
export function newCircuits(network: Network, plan: Plan | null | undefined, stage = Infinity): number[] {
  const added = network.corridors.map(() => 0);
  for (const item of plan?.circuits.filter((circuits) => circuits.stage <= stage) ?? []) {
    let left = item.count;
    network.corridors.forEach((corridor, index) => {
      if (item.corridor === null ? !joins(corridor, item) : item.corridor !== index) return;
      const taken = Math.min(left, corridor.max_new - (added[index] ?? 0));
      added[index] = (added[index] ?? 0) + taken;
      left -= taken;
    });
  }
  return added;
}

function onCircle(index: number, count: number): Point {
  const angle = (2 * Math.PI * index) / count;
  return [100 * Math.sin(angle), -100 * Math.cos(angle)];
}

function modelBuses(
  { network, snapshot, voltages, voltageRange, busMarks }: Drawing,
  levels: Level[],
): BusModel[] {
  const showsVoltage = voltages ?? snapshot?.vm_pu.some((vm) => vm !== 0 && vm !== 1) ?? false;
  return network.buses.map((bus, index) => {
    const mark = busMarks?.[bus.id] ?? {};
    const vm = snapshot?.vm_pu[index];
    const dark = mark.look === "dark" || vm === 0 || bus.kind === "isolated";
    const voltage = showsVoltage && vm !== undefined && !dark ? vm : null;
    const [lowest, highest] = voltageRange ?? [bus.vmin_pu, bus.vmax_pu];
    const excess = voltage === null ? 0 : Math.max(lowest - voltage, voltage - highest);
    const [level, shed] = [levelAt(levels, bus.base_kv), snapshot?.shed_mw[index] ?? 0];
    const alarm = shed > NOTICEABLE_MW || excess > VOLTAGE_TOLERANCE_PU;
    return {
      bus,
      index,
      level,
      weight: -100 * level.rank,
      alarm,
      notable: alarm || dark || (mark.look ?? mark.shade) !== undefined,
      position: bus.position ?? onCircle(index, network.buses.length),
      voltage,
      voltageBroken: excess > VOLTAGE_TOLERANCE_PU,
      demand: snapshot?.demand_mw[index] ?? bus.pd_mw,
      shed,
      dark,
      sources: [],
      additions: [],
      mark,
    };
  });
}

function addSources({ network, snapshot }: Drawing, byId: Map<number, BusModel>): void {
  const add = (bus: number, kind: GeneratorKind, mw: number | null): void => {
    const sources = byId.get(bus)?.sources;
    const same = sources?.find((source) => source.kind === kind);
    if (!same) sources?.push({ kind, mw });
    else if (mw !== null) same.mw = (same.mw ?? 0) + mw;
  };
  if (!snapshot) {
    for (const unit of network.units) if (unit.in_service) add(unit.bus, unit.kind, null);
    return;
  }
  snapshot.generator_bus.forEach((bus, index) => {
    add(bus, snapshot.generator_kind[index] ?? "thermal", snapshot.generator_mw[index] ?? 0);
  });
}

function addEquipment({ plan, stage = Infinity }: Drawing, byId: Map<number, BusModel>): void {
  const add = (item: { bus: number; stage: number }, addition: Addition): void => {
    if (item.stage > stage) return;
    const bus = byId.get(item.bus);
    if (!bus) return;
    const same = bus.additions.find(({ kind }) => kind === addition.kind);
    if (same) same.size += addition.size;
    else bus.additions.push(addition);
    bus.notable = true;
  };
  for (const item of plan?.reactive ?? []) add(item, { kind: "reactive", size: item.mvar, unit: "MVAr" });
  for (const item of plan?.storage ?? []) add(item, { kind: "storage", size: item.power_mw, unit: "MW" });
  for (const item of plan?.units ?? []) add(item, { kind: item.kind, size: item.power_mw, unit: "MW" });
}

function modelLines(drawing: Drawing, byId: Map<number, BusModel>): LineModel[] {
  const { network, snapshot, plan, stage = Infinity, candidates = true } = drawing;
  const additions = newCircuits(network, plan, stage);
  const standing = <T extends OnCorridor & { stage: number }>(items: T[] = []): [number, T][] =>
    items.filter((item) => item.stage <= stage).map((item) => [corridorOf(network, item), item]);
  const [compensation, limiters] = [new Map(standing(plan?.compensation)), standing(plan?.limiters)];

  return network.corridors.flatMap((corridor, index) => {
    const [from, to] = [byId.get(corridor.from), byId.get(corridor.to)];
    const mark = drawing.corridorMarks?.[index];
    const [existing, added] = [corridor.existing, additions[index] ?? 0];
    const offered = candidates && corridor.max_new > 0 && corridor.in_service;
    if (!from || !to || from === to || (existing + added === 0 && !offered && !mark)) return [];

    const whole = corridor.in_service ? existing + added : 0;
    const solved = snapshot?.circuits[index];
    const closed = solved ?? (mark?.look === "opened" ? 0 : whole);
    const flow = solved ? (snapshot?.flow_mw[index] ?? null) : null;
    const loading = solved && corridor.rating_mva !== null ? (snapshot?.loading[index] ?? null) : null;
    const band = from.dark && to.dark ? "idle" : bandOf(loading ?? 0);
    const lost = Math.max(existing + added - closed, 0);
    const share = compensation.get(index)?.reactance_share ?? 0;
    const limiter = limiters.reduce((size, [at, item]) => (at === index ? size + item.z_pu : size), 0);
    const marked = mark !== undefined && mark.look !== "faded";
    const changed = added + share + limiter > 0 || (lost > 0 && corridor.in_service);
    from.weight++;
    to.weight++;
    return {
      index,
      corridor,
      from,
      to,
      level: from.level.rank > to.level.rank ? from.level : to.level,
      notable: marked || changed || band === "heavy" || band === "over",
      existing,
      added,
      lost,
      flow,
      loading,
      band,
      compensation: share,
      limiter,
      mark: mark ?? {},
    };
  });
}

export function buildModel(given: Drawing): Model {
  const { network, snapshot } = given;
  // While an edited network is being solved, the last snapshot no longer lines up with it.
  const fits =
    snapshot?.vm_pu.length === network.buses.length && snapshot.circuits.length === network.corridors.length;
  const drawing = fits ? given : { ...given, snapshot: null };
  const levels = levelsOf(network);
  const buses = modelBuses(drawing, levels);
  const byId = new Map(buses.map((bus) => [bus.bus.id, bus]));
  addSources(drawing, byId);
  addEquipment(drawing, byId);
  const links = network.links.flatMap((link): Model["links"] => {
    const [from, to] = [byId.get(link.from), byId.get(link.to)];
    return from && to && link.in_service ? [[from, to]] : [];
  });
  return { buses, lines: modelLines(drawing, byId), links, levels, shades: given.shades ?? [] };
}
