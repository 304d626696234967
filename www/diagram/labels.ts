/** Writes the labels and finds each a free place. A label with no place is left out, so none overlap. */

import { fixed, percent, significant } from "../format.ts";
import { type Box, boxAround, contains, distance, grown, overlaps, pointOn } from "./geometry.ts";
import { type Addition, type BusModel, type LineModel, NOTICEABLE_MW, type Source } from "./model.ts";
import type { PlacedBus, PlacedLine, Scene } from "./scene.ts";
import type { Point } from "./types.ts";

export type Glyph = Source["kind"] | Addition["kind"] | "demand" | "compensation" | "limiter";
export type Tone = "plain" | "muted" | "new" | "heavy" | "over";

/** A glyph, a text or both. */
export interface Run {
  glyph?: Glyph;
  text: string;
  tone: Tone;
}

export interface Label {
  key: string;
  /** A corridor's label is a pill on its line. */
  corridor: LineModel | null;
  rows: Run[][];
  box: Box;
}

export const ROW_HEIGHT = 15;
export const GLYPH_WIDTH = 15;
export const RUN_GAP = 3;
export const PILL_PADDING = 5;
const CELL = 6;

/** Wide enough for the common interface fonts at 11.5 px; measuring would force a layout. */
function textWidth(text: string): number {
  let width = 0;
  for (const letter of text) width += /[ .,:iljrt]/.test(letter) ? 3.9 : /[MWmw%]/.test(letter) ? 11 : 7.3;
  return width;
}

export function runWidth({ glyph, text }: Run): number {
  return (glyph ? GLYPH_WIDTH : 0) + textWidth(text);
}

function sizeOf(rows: Run[][]): Point {
  const widths = rows.map((row) => row.reduce((width, run) => width + runWidth(run) + RUN_GAP, -RUN_GAP));
  return [Math.max(...widths), rows.length * ROW_HEIGHT];
}

function megawatts(mw: number): string {
  return `${fixed(mw, Math.abs(mw) < 9.95 && Math.abs(mw) > NOTICEABLE_MW ? 1 : 0)} MW`;
}

/** What must be said of a bus, if anything can be. */
function urgentRows({ mark, shed, additions }: BusModel): Run[][] {
  const rows: Run[] = additions.map(({ kind, size, unit }) => ({
    glyph: kind,
    text: size > 0 ? `+${significant(size, size < 100 ? 2 : 3)} ${unit}` : "new",
    tone: "new",
  }));
  if (shed > NOTICEABLE_MW) rows.unshift({ text: `${megawatts(shed)} unserved`, tone: "over" });
  if (mark.label) rows.unshift({ text: mark.label, tone: mark.look === "alarm" ? "over" : "plain" });
  return rows.map((run) => [run]);
}

/** A bus's label in ever shorter forms. */
function busForms(bus: BusModel, full: boolean): Run[][][] {
  const powers = bus.sources.map(
    ({ kind, mw }): Run => ({ glyph: kind, text: mw === null ? "" : megawatts(mw), tone: "plain" }),
  );
  if (bus.demand !== 0) powers.push({ glyph: "demand", text: megawatts(bus.demand), tone: "plain" });
  const voltage = (unit: string): Run[] =>
    bus.voltage === null
      ? []
      : [{ text: fixed(bus.voltage, 2) + unit, tone: bus.voltageBroken ? "over" : "muted" }];
  const glyphs = powers.map((run): Run => ({ ...run, text: "", tone: "muted" }));
  const urgent = urgentRows(bus);
  const terse = urgent
    .flat()
    .map((run) => ({ ...run, text: run.glyph ? "" : run.text.replace(" unserved", "") }));
  const forms = [
    full ? [...urgent, ...powers.map((run) => [run]), voltage(" p.u.")] : [],
    [...urgent, [...glyphs, ...voltage("")]],
    [...urgent, voltage("")],
    urgent,
    [terse],
  ];
  return forms.map((rows) => rows.filter((row) => row.length > 0)).filter((rows) => rows.length > 0);
}

function lineForms(line: LineModel): Run[][][] {
  const urgent: Run[] = [];
  if (line.added > 0) urgent.push({ text: `+${line.added}`, tone: "new" });
  if (line.compensation > 0) urgent.push({ glyph: "compensation", text: "", tone: "new" });
  if (line.limiter > 0) urgent.push({ glyph: "limiter", text: "", tone: "new" });
  if (line.lost > 0 && !line.mark.label) {
    urgent.push({ text: line.lost < line.existing + line.added ? `${line.lost} out` : "out", tone: "over" });
  }
  const flow = line.flow === null ? null : megawatts(Math.abs(line.flow));
  const text = line.mark.label ?? (line.loading === null ? flow : percent(line.loading));
  const tone = line.band === "heavy" || line.band === "over" ? line.band : "plain";
  const said = text && line.mark.look !== "faded" && (line.band !== "idle" || line.mark.label);
  const rows = [said ? [...urgent, { text, tone } satisfies Run] : [], urgent];
  return rows.filter((row) => row.length > 0).map((row) => [row]);
}

/** The view, with what has been put on it so far. */
class Sheet {
  private readonly taken: Box[];
  private readonly ink: Float32Array;
  private readonly columns: number;
  private readonly view: Box;

  constructor(scene: Scene, view: Box, reserved: Box[]) {
    this.view = view;
    this.taken = [...reserved, ...scene.buses.map(({ at }) => boxAround(at, 2 * scene.radius))];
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
    for (const [rank, box] of boxes.entries()) {
      if (rank * reluctance >= least) break;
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
const DEGREES_AROUND = [0, 180, 270, 90, 315, 45, 225, 135, 338, 22, 202, 158, 292, 68, 248, 112];

function labelLine({ model, arc }: PlacedLine, sheet: Sheet): Label | null {
  for (const rows of lineForms(model)) {
    const width = sizeOf(rows)[0] + 2 * PILL_PADDING;
    const boxes = SHARES_ALONG.map((share) => boxAround(pointOn(arc, share), width, ROW_HEIGHT + 3));
    const box = sheet.take(boxes, 0.8);
    if (box) return { key: `corridor ${model.index}`, corridor: model, rows, box };
  }
  return null;
}

function labelBus({ model, at }: PlacedBus, scene: Scene, sheet: Sheet): Label | null {
  for (const rows of busForms(model, scene.detail === "full")) {
    const [width, height] = sizeOf(rows);
    const boxes = DEGREES_AROUND.map((degrees) => {
      const [dx, dy] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
      // On the rectangle that the label's centre traces as it slides around the bus.
      const longest = Math.max(Math.abs(dx), Math.abs(dy));
      const reach = (size: number): number => (scene.radius + 4 + size / 2) / longest;
      return boxAround([at[0] + dx * reach(width), at[1] + dy * reach(height)], width, height);
    });
    const box = sheet.take(boxes, 0.1);
    if (box) return { key: `bus ${model.bus.id}`, corridor: null, rows, box };
  }
  return null;
}

function isUrgent({ model }: PlacedLine): boolean {
  const changed = model.added + model.lost + model.compensation + model.limiter > 0;
  return changed || model.band === "over" || model.mark.label !== undefined;
}

/** Places the labels, most important first, clear of the `reserved` boxes. */
export function placeLabels(scene: Scene, view: Box, reserved: Box[] = []): Label[] {
  if (scene.detail === "overview") return [];
  const sheet = new Sheet(scene, view, reserved);
  const lines = [...scene.lines].sort((a, b) => (b.model.loading ?? 0) - (a.model.loading ?? 0));
  const buses = scene.buses.filter(({ at }) => contains(view, at));
  const pressing = ({ model }: PlacedBus): boolean => model.voltageBroken || urgentRows(model).length > 0;
  return [
    ...lines.filter(isUrgent).map((line) => labelLine(line, sheet)),
    ...buses.filter(pressing).map((bus) => labelBus(bus, scene, sheet)),
    ...lines.filter((line) => !isUrgent(line)).map((line) => labelLine(line, sheet)),
    ...buses.filter((bus) => !pressing(bus)).map((bus) => labelBus(bus, scene, sheet)),
  ].filter((label) => label !== null);
}
