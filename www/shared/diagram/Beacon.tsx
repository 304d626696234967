/** Marks what a search or a table's row has led to. */

import type { JSX } from "preact";
import type { Network } from "#engine/types";
import { IconButton } from "../components/Button.tsx";
import { describeBus, describeLine } from "./describe.ts";
import type { Found } from "./find.ts";
import { pathOf } from "./geometry.ts";
import type { Scene } from "./scene.ts";

/** Of more parts than this, only the count is given. */
const MOST_NAMED = 4;

/** A glow under each part. */
export function Beacon({ found, scene }: { found: Found; scene: Scene }): JSX.Element {
  return (
    <g class="beacon" data-passing>
      {scene.lines
        .filter(({ model }) => found.lines.includes(model))
        .map(({ model, arc, strands }) => (
          <path key={model.index} d={pathOf(arc)} stroke-width={strands.length * scene.pitch + 12} />
        ))}
      {scene.buses
        .filter(({ model }) => found.buses.includes(model))
        .map(({ model, at }) => (
          <circle key={`bus ${model.bus.id}`} cx={at[0]} cy={at[1]} r={scene.radius + 10} />
        ))}
    </g>
  );
}

interface NoteProps {
  found: Found;
  network: Network;
  /** Whether the diagram's own labels may have no room for the facts. */
  full: boolean;
  onClose(): void;
}

export function BeaconNote({ found, network, full, onClose }: NoteProps): JSX.Element {
  const parts = [...found.buses.map(describeBus), ...found.lines.map((line) => describeLine(line, network))];
  const more = parts.length - MOST_NAMED;
  return (
    <div class="beacon-note">
      <div role="status">
        {parts.slice(0, MOST_NAMED).map(({ title }) => (
          <strong key={title}>{title}</strong>
        ))}
        {more > 0 && <div>and {more} more</div>}
        {full && parts.length === 1 && parts[0]?.facts.map((fact) => <div key={fact}>{fact}</div>)}
      </div>
      <IconButton icon="close" label="Clear the mark" onClick={onClose} />
    </div>
  );
}
