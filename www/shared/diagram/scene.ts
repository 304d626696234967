/** Decides where on the screen each bus and corridor goes, and how much of it there is room to show. */

import {
  type Arc,
  type Box,
  beside,
  contains,
  crosses,
  distance,
  grown,
  type Projection,
  project,
} from "./geometry.ts";
import type { BusModel, LineModel, Model } from "./model.ts";
import type { Point } from "./types.ts";

/** A network of more buses than this is drawn as dots and plain lines, until it is looked at closely. */
const MOST_DETAILED_BUSES = 130;
/** Square pixels for each bus in view, for detail in a part of a larger network, where lines from afar cross the view too. */
const ROOM_AMONG_MANY = 16_000;
/** Square pixels for each line in view, below which the lowest level of voltage is left out. */
const LINE_ROOM = 520;
/** Levels are left out only if this many lines then remain. */
const FEWEST_LINES = 40;
/** What lies this near the view is drawn too, so that a drag does not uncover a blank. */
export const MARGIN = 80;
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
  /** False if its level of voltage is left out. */
  drawn: boolean;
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
  /** How many levels of voltage are drawn. Of the rest, only what is notable is. */
  levelsDrawn: number;
  buses: PlacedBus[];
  lines: PlacedLine[];
  links: Arc[];
}

const SINGLE: Strand[] = ["existing"];

function strandsOf({ existing, added, lost }: LineModel): Strand[] {
  if (existing === 1 && added + lost === 0) return SINGLE;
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

/** As many levels, from the highest down, as there is room for. */
function levelsThatFit({ levels, lines }: Model, places: Point[], view: Box): number {
  const counts = levels.map(() => 0);
  for (const { from, to, level } of lines) {
    const isInView = crosses(view, places[from.index] as Point, places[to.index] as Point);
    if (isInView) counts[level.rank] = (counts[level.rank] ?? 0) + 1;
  }
  let above = 0;
  const first = counts.findIndex((count) => {
    const fits = above < FEWEST_LINES || (above + count) * LINE_ROOM <= view.width * view.height;
    above += count;
    return !fits;
  });
  return first < 0 ? levels.length : first;
}

/** How much is shown of each bus, and how large. */
function scaleOf(buses: number, inView: number, view: Box): Pick<Scene, "detail" | "radius"> {
  const [room, isLarge] = [(view.width * view.height) / Math.max(inView, 1), buses > MOST_DETAILED_BUSES];
  if (room < (isLarge ? ROOM_AMONG_MANY : LEAST_ROOM))
    return { detail: "overview", radius: Math.min(Math.max(Math.sqrt(room) / 12, 1.3), 4) };
  const detail = room < SOME_ROOM ? "sparse" : room < AMPLE_ROOM ? "compact" : "full";
  // In a large network the count in view changes with every pan, and the symbols should not pulse with it.
  return { detail, radius: isLarge ? 15 : Math.min(6 + Math.sqrt(room) / 20, 18) };
}

/** A picture that cannot be zoomed asks for every level. */
export function buildScene(model: Model, projection: Projection, view: Box, keep?: "every level"): Scene {
  const places = model.buses.map(({ position }) => project(projection, position));
  const at = (bus: BusModel): Point => places[bus.index] as Point;
  const straight = (from: BusModel, to: BusModel): Arc => ({ from: at(from), to: at(to), bend: 0 });
  const { detail, radius } = scaleOf(
    places.length,
    places.filter((place) => contains(view, place)).length,
    view,
  );
  const isWhole = detail !== "overview" || keep;
  const levelsDrawn = isWhole ? model.levels.length : levelsThatFit(model, places, view);
  const isDrawn = ({ level, notable }: BusModel | LineModel): boolean => notable || level.rank < levelsDrawn;
  const reach = grown(view, MARGIN);
  const scene: Scene = {
    detail,
    radius,
    pitch: radius * 0.38,
    levelsDrawn,
    buses: model.buses
      .filter((bus) => contains(reach, at(bus)))
      .map((bus) => ({ model: bus, at: at(bus), drawn: isDrawn(bus) })),
    lines: model.lines
      .filter((line) => isDrawn(line) && crosses(reach, at(line.from), at(line.to)))
      .map((line) => ({ model: line, arc: straight(line.from, line.to), strands: strandsOf(line) })),
    links: model.links.map(([from, to]) => straight(from, to)),
  };
  if (detail !== "overview") route(scene);
  return scene;
}

/** The bus or else the line nearest to a point. A line must be within `reach` pixels. */
export function nearest(scene: Scene, point: Point, reach = 5): BusModel | LineModel | null {
  const closest = <T>(items: T[], gap: (item: T) => number, within: number): T | undefined => {
    let [best, least]: [T | undefined, number] = [undefined, within];
    for (const item of items) if (gap(item) < least) [best, least] = [item, gap(item)];
    return best;
  };
  const gapToLine = ({ arc }: PlacedLine): number => {
    const { along, aside } = beside(arc.from, arc.to, point);
    return along < 0 || along > 1 ? Infinity : Math.abs(aside - 4 * along * (1 - along) * arc.bend);
  };
  const gapToBus = ({ at, drawn }: PlacedBus): number => (drawn ? distance(at, point) : Infinity);
  return (
    (closest(scene.buses, gapToBus, scene.radius + 4) ?? closest(scene.lines, gapToLine, reach))?.model ??
    null
  );
}
