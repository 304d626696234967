import type { JSX } from "preact";
import type { Network } from "#engine/types";
import { describeBus, describeLine } from "./describe.ts";
import type { Box } from "./geometry.ts";
import type { Model } from "./model.ts";
import type { Pointed } from "./useGestures.ts";

interface Props {
  pointed: Pointed;
  model: Model;
  network: Network;
  view: Box;
}

/** From the pointer towards the middle of the view, where there is most room. */
function anchored(share: number, [near, far]: [string, string]): Record<string, string> {
  return share > 0.5 ? { [far]: `${100 - 100 * share}%` } : { [near]: `${100 * share}%` };
}

export function Tooltip({ pointed: { part, at }, model, network, view }: Props): JSX.Element | null {
  // Looked up afresh, since a click may have changed what the pointer rests on.
  const bus = "bus" in part && model.buses.find((other) => other.bus.id === part.bus.id);
  const line = "corridor" in part && model.lines.find((other) => other.index === part.index);
  const description = bus ? describeBus(bus) : line && describeLine(line, network);
  if (!description) return null;
  const place = {
    ...anchored(at[0] / view.width, ["left", "right"]),
    ...anchored(at[1] / view.height, ["top", "bottom"]),
  };
  return (
    <div class="diagram-tip" style={place} aria-hidden="true">
      <strong>{description.title}</strong>
      {description.facts.map((fact) => (
        <div key={fact}>{fact}</div>
      ))}
    </div>
  );
}
