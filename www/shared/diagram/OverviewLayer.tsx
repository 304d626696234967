/** A large network as a handful of paths, one for each look, so that thousands of buses stay fluid. */

import type { JSX } from "preact";
import { busClasses } from "./DetailLayer.tsx";
import type { BusModel } from "./model.ts";
import type { PlacedLine, Scene } from "./scene.ts";
import type { Point } from "./types.ts";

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

function merged<T>(items: T[], look: (item: T) => string, path: (item: T) => string): Map<string, string> {
  const paths = new Map<string, string>();
  for (const item of items) {
    const key = look(item);
    paths.set(key, (paths.get(key) ?? "") + path(item));
  }
  return paths;
}

function dotSize(look: string): number {
  if (/alarm|highlighted|flashing|gains/.test(look)) return 3.6;
  return look.includes("shade") ? 2.8 : look.includes("level-3") ? 1.5 : 2;
}

export function OverviewLayer({ scene }: { scene: Scene }): JSX.Element {
  const lines = merged(scene.lines, lookOf, ({ arc }) => `M${whole(arc.from)}L${whole(arc.to)}`);
  const buses = merged(
    scene.buses.filter(({ drawn }) => drawn),
    ({ model }) => busLookOf(model),
    ({ at }) => `M${whole(at)}h0`,
  );
  const dots = [...buses].map(([look, path]) => ({ look, path, size: dotSize(look) }));
  return (
    <g class="overview">
      {LINE_LOOKS.map(
        (look) => lines.has(look) && <path key={look} class={`lines ${look}`} d={lines.get(look)} />,
      )}
      {dots
        .sort((a, b) => a.size - b.size || a.look.localeCompare(b.look))
        .map(({ look, path, size }) => (
          <path key={look} class={look} d={path} stroke-width={scene.radius * size} />
        ))}
    </g>
  );
}
