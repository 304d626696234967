/** Decides where on the screen each bus and corridor goes, and how much of it there is room to show. */

import {
  type Arc,
  type Box,
  beside,
  boundsOf,
  contains,
  distance,
  grown,
  overlaps,
  type Projection,
  project,
} from "./geometry.ts";
import type { BusModel, LineModel, Model } from "./model.ts";
import type { Point } from "./types.ts";

/** Beyond this many buses in view, they are drawn as dots and their corridors as plain lines. */
const MOST_DETAILED_BUSES = 130;
/** Square pixels for each bus in view: for its number, for its voltage and loadings, and for everything. */
const LEAST_ROOM = 2600;
const SOME_ROOM = 10_000;
const AMPLE_ROOM = 32_000;
/** More circuits than this on one corridor are drawn as this many. */
const MOST_STRANDS = 6;

export type Strand = "existing" | "new" | "lost" | "candidate";

export interface PlacedBus {
  model: BusModel;
  at: Point;
}

export interface PlacedLine {
  model: LineModel;
  arc: Arc;
  strands: Strand[];
}

export interface Scene {
  detail: "full" | "compact" | "sparse" | "overview";
  radius: number;
  /** The distance between a corridor's circuits. */
  pitch: number;
  buses: PlacedBus[];
  lines: PlacedLine[];
  links: Arc[];
}

function strandsOf({ existing, added, lost }: LineModel): Strand[] {
  if (existing + added === 0) return ["candidate"];
  const fresh = Math.min(added, MOST_STRANDS - Math.min(existing, 1));
  const old = Math.min(existing, MOST_STRANDS - fresh);
  const gone = lost >= existing + added ? old + fresh : Math.min(lost, old + fresh - 1);
  return Array.from({ length: old + fresh }, (_, index) => {
    if (index < gone) return "lost";
    return index < old ? "existing" : "new";
  });
}

/** The least bend that takes a line clear of the buses it would otherwise seem to stop at. */
function detour(from: Point, to: Point, buses: PlacedBus[], clearance: number): number {
  const near = buses
    .map(({ at }) => beside(from, to, at))
    .filter(({ along, aside }) => along > 0.08 && along < 0.92 && Math.abs(aside) < 5 * clearance);
  const clears = (bend: number): boolean =>
    near.every(({ along, aside }) => Math.abs(aside - 4 * along * (1 - along) * bend) >= clearance);
  const bends = [0, 0.5, -0.5, 1, -1, 1.5, -1.5, 2, -2, 3, -3].map((share) => share * clearance);
  return bends.find((bend) => Math.abs(bend) < distance(from, to) / 4 && clears(bend)) ?? 0;
}

/** Bends lines around buses, and fans out those that share both ends. */
function route({ lines, buses, radius, pitch }: Scene): void {
  const ends = ({ model: { corridor } }: PlacedLine): string => [corridor.from, corridor.to].sort().join();
  const bundles = new Map<string, PlacedLine[]>();
  for (const line of lines) bundles.set(ends(line), [...(bundles.get(ends(line)) ?? []), line]);
  for (const bundle of bundles.values()) {
    const [first] = bundle;
    if (!first) continue;
    const widths = bundle.map(({ strands }) => strands.length * pitch + 10);
    const whole = widths.reduce((total, width) => total + width);
    let edge = detour(first.arc.from, first.arc.to, buses, radius + whole / 2) - whole / 2;
    bundle.forEach((line, index) => {
      const width = widths[index] ?? 0;
      line.arc.bend = (edge + width / 2) * (line.model.from === first.model.from ? 1 : -1);
      edge += width;
    });
  }
}

export function buildScene(model: Model, projection: Projection, view: Box): Scene {
  const place = (bus: BusModel): Point => project(projection, bus.position);
  const straight = (from: BusModel, to: BusModel): Arc => ({ from: place(from), to: place(to), bend: 0 });
  const all = model.buses.map((bus) => ({ model: bus, at: place(bus) }));
  const inView = all.filter(({ at }) => contains(view, at)).length;
  const room = (view.width * view.height) / Math.max(inView, 1);
  const crowded = inView > MOST_DETAILED_BUSES || room < LEAST_ROOM;

  // What lies just outside the view is drawn too, so that a drag does not uncover a blank.
  const reach = crowded ? grown(view, view.width, view.height) : grown(view, view.width / 4, view.height / 4);
  const radius = crowded
    ? Math.min(Math.max(Math.sqrt(room) / 9, 1.3), 4)
    : Math.min(6 + Math.sqrt(room) / 20, 18);
  const scene: Scene = {
    detail: crowded ? "overview" : room < SOME_ROOM ? "sparse" : room < AMPLE_ROOM ? "compact" : "full",
    radius,
    pitch: radius * 0.38,
    buses: all.filter(({ at }) => contains(reach, at)),
    lines: model.lines
      .map((line) => ({ model: line, arc: straight(line.from, line.to), strands: strandsOf(line) }))
      .filter(({ arc }) => overlaps(reach, grown(boundsOf([arc.from, arc.to]), 1))),
    links: model.links.map(([from, to]) => straight(from, to)),
  };
  if (!crowded) route(scene);
  return scene;
}

/** The bus or else the line under a point, for an overview, which has no element for each. */
export function nearest(scene: Scene, point: Point): BusModel | LineModel | null {
  const closest = <T>(items: T[], gap: (item: T) => number, within: number): T | undefined => {
    let [best, least]: [T | undefined, number] = [undefined, within];
    for (const item of items) if (gap(item) < least) [best, least] = [item, gap(item)];
    return best;
  };
  const gapToLine = ({ arc }: PlacedLine): number => {
    const { along, aside } = beside(arc.from, arc.to, point);
    return along < 0 || along > 1 ? Infinity : Math.abs(aside);
  };
  const bus = closest(scene.buses, ({ at }) => distance(at, point), scene.radius + 4);
  return (bus ?? closest(scene.lines, gapToLine, 5))?.model ?? null;
}
