/** A trigger is text, such as `9-12,15-21x2`. Clicks on the diagram edit it. */

import type { Network } from "#engine/types";
import { corridorName } from "../../../host/format.ts";

/** A corridor's name from either end, with its ordinal where others run between the same buses. */
function namesOf(network: Network, index: number): string[] {
  const name = corridorName(network, index);
  return name ? [name, name.replace(/^(\d+)-(\d+)/, "$2-$1")] : [];
}

/** The trigger with `change` applied to the number of circuits that it opens on a corridor. */
export function withCircuits(
  trip: string,
  network: Network,
  corridor: number,
  change: (opened: number) => number,
): string {
  const names = namesOf(network, corridor);
  const words = trip.split(/[\s,]+/).filter(Boolean);
  const opens = (word: string): number => {
    const [name = "", count = "1"] = word.split("x");
    return names.includes(name) ? Number(count) || 1 : 0;
  };
  const count = change(words.reduce((sum, word) => sum + opens(word), 0));
  const own = count > 0 ? [`${names[0]}${count > 1 ? `x${count}` : ""}`] : [];
  return [...words.filter((word) => opens(word) === 0), ...own].join(",");
}
