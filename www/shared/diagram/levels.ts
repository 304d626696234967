/** Sorts a network's nominal voltages into a few levels, which set each line's weight and colour. */

import type { Network } from "#engine/types";
import { significant } from "../format.ts";

/** Voltages within this ratio are one level, as 220 and 230 kV are. */
const SAME_LEVEL = 0.88;
/** By the number of levels, the look of each. Look 2 is that of a network with one level. */
const LOOKS = [[2], [0, 2], [0, 1, 2], [0, 1, 2, 3]];

export interface Level {
  /** 0 is the highest voltage. */
  rank: number;
  /** From 0, the heaviest, to 3. */
  look: number;
  name: string;
  lowestKv: number;
}

const ONLY_LEVEL: Level = { rank: 0, look: 2, name: "", lowestKv: 0 };

/** Highest first. A level needs a line of its own, so a unit's terminal behind its transformer makes none. */
export function levelsOf({ buses, corridors }: Network): Level[] {
  const kvOf = new Map(buses.map((bus) => [bus.id, bus.base_kv]));
  const ofLines = new Set<number>();
  for (const { from, to } of corridors) {
    const kv = kvOf.get(from) ?? 0;
    if (kv > 0 && kv === kvOf.get(to)) ofLines.add(kv);
  }
  const groups: [highest: number, lowest: number][] = [];
  for (const kv of [...ofLines].sort((a, b) => b - a)) {
    const last = groups.at(-1);
    if (last && (kv >= last[0] * SAME_LEVEL || groups.length === LOOKS.length)) last[1] = kv;
    else groups.push([kv, kv]);
  }
  if (groups.length < 2) return [ONLY_LEVEL];
  return groups.map(([highest, lowest], rank) => {
    const isLast = rank === groups.length - 1;
    const open = isLast && buses.some(({ base_kv }) => base_kv < highest * SAME_LEVEL);
    const range = open || lowest === highest ? "" : `${significant(lowest)}–`;
    return {
      rank,
      look: LOOKS[groups.length - 1]?.[rank] ?? ONLY_LEVEL.look,
      name: `${range}${significant(highest)} kV${open ? " and below" : ""}`,
      lowestKv: isLast ? 0 : highest * SAME_LEVEL,
    };
  });
}

export function levelAt(levels: Level[], kv: number): Level {
  return levels.find(({ lowestKv }) => kv >= lowestKv) ?? levels.at(-1) ?? ONLY_LEVEL;
}
