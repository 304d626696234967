/** A large network as a handful of paths, one for each look, so that thousands of buses stay fluid. */

import type { JSX } from "preact";
import { busClasses } from "./DetailLayer.tsx";
import type { BusModel } from "./model.ts";
import type { PlacedLine, Scene } from "./scene.ts";
import type { Point } from "./types.ts";

const CELL = 320;
/** Each path costs the page some work, so a few strokes stay one path, as do those that are quick to paint. */
const FEWEST_TO_CUT = 60;
const HAIRLINES = ["candidate", "idle", "normal level-3", "normal level-2"];
/** A plain dot smaller than this is lost under its own lines. */
const LEAST_RADIUS = 2.2;

/** Later ones are drawn on top. */
const LINE_LOOKS = [
  "candidate",
  "idle",
  "normal level-3",
  "normal level-2",
  "normal level-1",
  "normal level-0",
  "heavy",
  "new",
  "over",
  "lost",
  "highlighted",
  "flashing",
];

function lookOf({ model, strands }: PlacedLine): string {
  const { look } = model.mark;
  if (look === "flashing" || look === "highlighted") return look;
  if (look === "faded") return "idle";
  if (strands[0] === "candidate" || strands[0] === "lost") return strands[0];
  if (model.added > 0 && model.band !== "over") return "new";
  return model.band === "normal" ? `normal level-${model.level.look}` : model.band;
}

function isPlain({ notable, sources, mark }: BusModel): boolean {
  return !notable && sources.length === 0 && mark.island === undefined;
}

const busLooks = new WeakMap<BusModel, string>();

function busLookOf(bus: BusModel): string {
  const look = busLooks.get(bus) ?? `${busClasses(bus)} level-${bus.level.look}`;
  busLooks.set(bus, look);
  return look;
}

/** Whole pixels are written and read again several times faster than fractions. */
function whole(point: Point): string {
  return `${Math.round(point[0])} ${Math.round(point[1])}`;
}

/** By look, and within that by cell: the browser paints in tiles, and works through a wide path once for each. */
function merged<T>(
  items: T[],
  look: (item: T) => string,
  path: (item: T) => string,
  at: (item: T) => Point,
): Map<string, string[]> {
  const looks = new Map<string, T[]>();
  for (const item of items) {
    const key = look(item);
    if (!looks.get(key)?.push(item)) looks.set(key, [item]);
  }
  const cut = (key: string, own: T[]): string[] => {
    if (own.length < FEWEST_TO_CUT || HAIRLINES.includes(key)) return [own.map(path).join("")];
    const cells = new Map<number, string>();
    for (const item of own) {
      const cell = Math.floor(at(item)[0] / CELL) + 1000 * Math.floor(at(item)[1] / CELL);
      cells.set(cell, (cells.get(cell) ?? "") + path(item));
    }
    return [...cells.values()];
  };
  return new Map([...looks].map(([key, own]) => [key, cut(key, own)]));
}

function Paths({ paths = [] }: { paths: string[] | undefined }): JSX.Element[] {
  return paths.map((path, index) => <path key={index} d={path} />);
}

function dotSize(look: string): number {
  if (/alarm|highlighted|flashing|gains/.test(look)) return 3.6;
  return look.includes("shade") ? 2.8 : look.includes("level-3") ? 1.5 : 2;
}

export function OverviewLayer({ scene }: { scene: Scene }): JSX.Element {
  const lines = merged(
    scene.lines,
    lookOf,
    ({ arc }) => `M${whole(arc.from)}L${whole(arc.to)}`,
    ({ arc }) => arc.from,
  );
  const buses = merged(
    scene.buses.filter(({ drawn, model }) => drawn && (scene.radius >= LEAST_RADIUS || !isPlain(model))),
    ({ model }) => busLookOf(model),
    ({ at }) => `M${whole(at)}h0`,
    ({ at }) => at,
  );
  const dots = [...buses].map(([look, path]) => ({ look, path, size: dotSize(look) }));
  return (
    <g class="overview">
      {LINE_LOOKS.map(
        (look) =>
          lines.has(look) && (
            <g key={look} class={`lines ${look}`}>
              <Paths paths={lines.get(look)} />
            </g>
          ),
      )}
      {dots
        .sort((a, b) => a.size - b.size || a.look.localeCompare(b.look))
        .map(({ look, path, size }) => (
          <g key={look} class={look} stroke-width={scene.radius * size}>
            <Paths paths={path} />
          </g>
        ))}
    </g>
  );
}
