/** Finds each label a free place. One with no place is left out, so none overlap. */

import { type Box, boxAround, contains, distance, grown, overlaps, pointOn } from "./geometry.ts";
import type { LineModel } from "./model.ts";
import type { PlacedBus, PlacedLine, Scene } from "./scene.ts";
import type { Point } from "./types.ts";
import { busForms, lineForms, type Run, urgentRows } from "./wording.ts";

export interface Label {
  key: string;
  /** A corridor's label is a pill on its line. */
  corridor: LineModel | null;
  rows: Run[][];
  box: Box;
  /** Rows lean towards their bus: 0 sets them left, 1 right. */
  align: number;
}

export const ROW_HEIGHT = 15;
export const GLYPH_WIDTH = 15;
export const RUN_GAP = 5;
export const PILL_PADDING = 5;
const CELL = 6;

/** Wide enough for the common interface fonts at 11.5 px; measuring would force a layout. */
function textWidth(text: string): number {
  let width = 0;
  for (const letter of text) {
    if (" .,:Iiljrt".includes(letter)) width += 3.9;
    else width += "MWmw%".includes(letter) ? 11 : letter >= "A" && letter <= "Z" ? 8.2 : 7.3;
  }
  return width;
}

export function runWidth({ glyph, text }: Run): number {
  return (glyph ? GLYPH_WIDTH : 0) + textWidth(text);
}

export function rowWidth(runs: Run[]): number {
  return runs.reduce((width, run) => width + runWidth(run) + RUN_GAP, -RUN_GAP);
}

export function sizeOf(rows: Run[][]): Point {
  return [Math.max(...rows.map(rowWidth)), rows.length * ROW_HEIGHT];
}

/** The view, with what has been put on it so far. */
class Sheet {
  private readonly taken: Box[];
  private readonly ink: Float32Array;
  private readonly columns: number;
  readonly view: Box;

  constructor(scene: Scene, view: Box) {
    this.view = view;
    this.taken = scene.buses.map(({ at }) => boxAround(at, 2 * scene.radius));
    this.columns = Math.ceil(view.width / CELL) + 1;
    this.ink = new Float32Array(this.columns * (Math.ceil(view.height / CELL) + 1));
    for (const { arc, strands } of scene.lines) {
      const steps = Math.min(Math.ceil(distance(arc.from, arc.to) / CELL), 400);
      for (let step = 0; step <= steps; step++) {
        const point = pointOn(arc, step / steps);
        if (!contains(view, point)) continue;
        const cell = Math.floor(point[1] / CELL) * this.columns + Math.floor(point[0] / CELL);
        this.ink[cell] = (this.ink[cell] ?? 0) + (strands[0] === "candidate" ? 0.2 : strands.length);
      }
    }
  }

  /** Takes the free box that hides least of the lines; `reluctance` is charged for each step down the list. */
  take(boxes: Box[], reluctance: number): Box | null {
    let [best, least]: [Box | null, number] = [null, Infinity];
    for (let rank = 0; rank < boxes.length && rank * reluctance < least; rank++) {
      const box = boxes[rank] as Box;
      const cost = this.isFree(box) ? rank * reluctance + this.inkUnder(grown(box, 2)) : Infinity;
      if (cost < least) [best, least] = [box, cost];
    }
    if (best) this.taken.push(grown(best, 1.5));
    return best;
  }

  private isFree(box: Box): boolean {
    const inside =
      contains(this.view, [box.x, box.y]) && contains(this.view, [box.x + box.width, box.y + box.height]);
    return inside && !this.taken.some((other) => overlaps(box, other));
  }

  private inkUnder({ x, y, width, height }: Box): number {
    let total = 0;
    for (let row = Math.floor(y / CELL); row * CELL < y + height; row++) {
      for (let column = Math.floor(x / CELL); column * CELL < x + width; column++) {
        total += this.ink[row * this.columns + column] ?? 0;
      }
    }
    return total;
  }
}

const SHARES_ALONG = [0.5, 0.43, 0.57, 0.36, 0.64, 0.29, 0.71, 0.22, 0.78];
/** Where a label may stand around its bus, best first: across and down, from -1 to 1. */
const SIDES: Point[] = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -0.6],
  [1, 0.6],
  [-1, -0.6],
  [-1, 0.6],
  [0.6, -1],
  [-0.6, -1],
  [0.6, 1],
  [-0.6, 1],
  [1, -0.9],
  [1, 0.9],
  [-1, -0.9],
  [-1, 0.9],
];
/** A label keeps this far from the rim of any other bus, so that there is no doubt whose it is. */
const OWNERSHIP = 11;

function labelLine({ model, arc }: PlacedLine, scene: Scene, sheet: Sheet): Label | null {
  const spots = SHARES_ALONG.map((share) => pointOn(arc, share));
  if (!spots.some((spot) => contains(sheet.view, spot))) return null;
  for (const rows of lineForms(model, scene.detail)) {
    const width = sizeOf(rows)[0] + 2 * PILL_PADDING;
    const boxes = spots.map((spot) => boxAround(spot, width, ROW_HEIGHT + 3));
    const box = sheet.take(boxes, 0.8);
    if (box) return { key: `corridor ${model.index}`, corridor: model, rows, box, align: 0.5 };
  }
  return null;
}

function labelBus(bus: PlacedBus, scene: Scene, sheet: Sheet): Label | null {
  const { model, at } = bus;
  const others = scene.buses.filter((other) => other !== bus && distance(other.at, at) < 220);
  const isOwn = (box: Box): boolean =>
    others.every((other) => !contains(grown(box, scene.radius + OWNERSHIP), other.at));
  for (const rows of busForms(model, scene.detail)) {
    const [width, height] = sizeOf(rows);
    const reach = (size: number): number =>
      scene.radius + (model.mark.shade === undefined ? 4 : 8) + size / 2;
    const boxes = SIDES.map(([across, down]) =>
      boxAround([at[0] + across * reach(width), at[1] + down * reach(height)], width, height),
    );
    const box = sheet.take(boxes.filter(isOwn), 0.25);
    if (!box) continue;
    const align = Math.min(Math.max((at[0] - box.x) / width, 0), 1);
    return { key: `bus ${model.bus.id}`, corridor: null, rows, box, align: Math.round(align * 2) / 2 };
  }
  return null;
}

function isUrgent({ model }: PlacedLine): boolean {
  const changed = model.added + model.lost + model.compensation + model.limiter > 0;
  return changed || model.band === "over" || model.mark.label !== undefined;
}

/** Places the labels of a detailed scene, most important first. */
export function placeLabels(scene: Scene, view: Box): Label[] {
  const sheet = new Sheet(scene, view);
  const lines = [...scene.lines].sort((a, b) => (b.model.loading ?? 0) - (a.model.loading ?? 0));
  const buses = scene.buses.filter(({ at }) => contains(view, at));
  const pressing = ({ model }: PlacedBus): boolean => model.voltageBroken || urgentRows(model).length > 0;
  return [
    ...lines.filter(isUrgent).map((line) => labelLine(line, scene, sheet)),
    ...buses.filter(pressing).map((bus) => labelBus(bus, scene, sheet)),
    ...lines.filter((line) => !isUrgent(line)).map((line) => labelLine(line, scene, sheet)),
    ...buses.filter((bus) => !pressing(bus)).map((bus) => labelBus(bus, scene, sheet)),
  ].filter((label) => label !== null);
}
