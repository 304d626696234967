/** Keeps named contingencies on the same elements when others are removed from the network. */

import type { Study } from "#engine/types";

/** A word's buses and its ordinal among its like, as in `unit:3#2` or `2-6#2x2`. */
const WORDS = {
  units: /^(unit:)(\d+)(?:#(\d+))?$/i,
  corridors: /^(transformer:|)(\d+[-–]\d+)(?:#(\d+))?(.*)$/i,
};

/** `stays` is by row of the table. An element that goes is left out, and so is a contingency that then has none. */
export function listAfterRemoval(study: Study, table: keyof typeof WORDS, stays: boolean[]): Study {
  const { network, criteria } = study;
  const keyOf = (buses: number[]): string => buses.toSorted((a, b) => a - b).join();
  const alike = new Map<string, boolean[]>();
  network[table].forEach((row, index) => {
    const key = keyOf("bus" in row ? [row.bus] : [row.from, row.to]);
    alike.set(key, [...(alike.get(key) ?? []), stays[index] ?? true]);
  });
  const followed = (word: string): string[] => {
    const [, kind, place, ordinal, rest = ""] = WORDS[table].exec(word) ?? [];
    const own = place && alike.get(keyOf(place.split(/[-–]/).map(Number)));
    if (!own || own.every(Boolean)) return [word];
    // Without an ordinal, circuits are those of any corridor between the buses.
    if (table === "corridors" && !ordinal) return own.some(Boolean) ? [word] : [];
    const before = own.slice(0, Number(ordinal ?? 1));
    return before.at(-1) ? [`${kind}${place}#${before.filter(Boolean).length}${rest}`] : [];
  };
  const contingency_list = criteria.contingency_list
    .map((own) => ({ ...own, elements: own.elements.flatMap(followed) }))
    .filter(({ elements }) => elements.length > 0);
  return { ...study, criteria: { ...criteria, contingency_list } };
}
