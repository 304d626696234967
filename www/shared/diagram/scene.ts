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

/** Beyond this many buses in view, they are drawn as dots and their corridors as plain lines. */
const MOST_DETAILED_BUSES = 130;
/** The same for a part of a larger network, where lines from afar cross the view too. */
const MOST_DETAILED_OF_MANY = 40;
/** Square pixels for each line in view, below which the lowest level of voltage is left out. */
const LINE_ROOM = 520;
/** Levels are left out only if this many lines then remain. */
const FEWEST_LINES = 40;
/** What lies this near the view is drawn too, so that a drag does not uncover a blank. */
const MARGIN = 120;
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
function levelsThatFit({ levels }: Model, lines: PlacedLine[], view: Box): number {
  const counts = levels.map(() => 0);
  for (const { model, arc } of lines) {
    if (crosses(view, arc.from, arc.to)) counts[model.level.rank] = (counts[model.level.rank] ?? 0) + 1;
  }
  let above = 0;
  const first = counts.findIndex((count) => {
    const fits = above < FEWEST_LINES || (above + count) * LINE_ROOM <= view.width * view.height;
    above += count;
    return !fits;
  });
  return first < 0 ? levels.length : first;
}

/** A picture that cannot be zoomed asks for every level. */
export function buildScene(model: Model, projection: Projection, view: Box, keep?: "every level"): Scene {
  const straight = (from: BusModel, to: BusModel): Arc => ({
    from: project(projection, from.position),
    to: project(projection, to.position),
    bend: 0,
  });
  const reach = grown(view, MARGIN);
  const [buses, lines]: [PlacedBus[], PlacedLine[]] = [[], []];
  let inView = 0;
  for (const bus of model.buses) {
    const at = project(projection, bus.position);
    if (contains(reach, at)) buses.push({ model: bus, at, drawn: true });
    if (contains(view, at)) inView++;
  }
  for (const line of model.lines) {
    const arc = straight(line.from, line.to);
    if (crosses(reach, arc.from, arc.to)) lines.push({ model: line, arc, strands: strandsOf(line) });
  }
  const links = model.links.map(([from, to]) => straight(from, to));
  const room = (view.width * view.height) / Math.max(inView, 1);
  const most = model.buses.length > MOST_DETAILED_BUSES ? MOST_DETAILED_OF_MANY : MOST_DETAILED_BUSES;

  if (inView > most || room < LEAST_ROOM) {
    const radius = Math.min(Math.max(Math.sqrt(room) / 10, 1.3), 4.5);
    const levelsDrawn = keep ? model.levels.length : levelsThatFit(model, lines, view);
    const isDrawn = ({ level, notable }: BusModel | LineModel): boolean =>
      notable || level.rank < levelsDrawn;
    for (const bus of buses) bus.drawn = isDrawn(bus.model);
    const drawn = lines.filter((line) => isDrawn(line.model));
    return { detail: "overview", radius, pitch: radius * 0.38, levelsDrawn, buses, lines: drawn, links };
  }
  const radius = Math.min(6 + Math.sqrt(room) / 20, 18);
  const detail = room < SOME_ROOM ? "sparse" : room < AMPLE_ROOM ? "compact" : "full";
  const scene: Scene = {
    detail,
    radius,
    pitch: radius * 0.38,
    levelsDrawn: model.levels.length,
    buses,
    lines,
    links,
  };
  route(scene);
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
  const bus = closest(
    scene.buses,
    ({ at, drawn }) => (drawn ? distance(at, point) : Infinity),
    scene.radius + 4,
  );
  return (bus ?? closest(scene.lines, gapToLine, 5))?.model ?? null;
}
