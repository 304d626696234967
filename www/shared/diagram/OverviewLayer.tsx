/** A large network as a handful of paths, one for each look, so that thousands of buses stay fluid. */

import type { JSX } from "preact";
import { busClasses } from "./DetailLayer.tsx";
import { written } from "./geometry.ts";
import type { PlacedLine, Scene } from "./scene.ts";

/** Later ones are drawn on top. */
const LINE_LOOKS = [
  "candidate",
  "idle",
  "normal",
  "heavy",
  "new",
  "over",
  "lost",
  "highlighted",
  "flashing",
] as const;

function lookOf({ model, strands }: PlacedLine): (typeof LINE_LOOKS)[number] {
  const { look } = model.mark;
  if (look === "flashing" || look === "highlighted") return look;
  if (look === "faded") return "idle";
  if (strands[0] === "candidate" || strands[0] === "lost") return strands[0];
  return model.added > 0 && model.band !== "over" ? "new" : model.band;
}

function merged<T>(items: T[], look: (item: T) => string, path: (item: T) => string): Map<string, string> {
  const paths = new Map<string, string>();
  for (const item of items) {
    const key = look(item);
    paths.set(key, (paths.get(key) ?? "") + path(item));
  }
  return paths;
}

export function OverviewLayer({ scene }: { scene: Scene }): JSX.Element {
  const lines = merged(scene.lines, lookOf, ({ arc }) => `M${written(arc.from)}L${written(arc.to)}`);
  const buses = merged(
    scene.buses,
    ({ model }) => busClasses(model),
    ({ at }) => `M${written(at)}h0`,
  );
  return (
    <g class="overview">
      {LINE_LOOKS.map(
        (look) => lines.has(look) && <path key={look} class={`lines ${look}`} d={lines.get(look)} />,
      )}
      {[...buses].map(([look, path]) => (
        <path
          key={look}
          class={look}
          d={path}
          stroke-width={scene.radius * (/alarm|highlighted/.test(look) ? 4 : 2)}
        />
      ))}
    </g>
  );
}
