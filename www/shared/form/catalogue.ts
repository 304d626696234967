/** The order and the headings under which the built-ins are offered. */

import type { BuiltinEntry } from "#engine/types";

/** By the papers' short names, in the order shown. */
const SUBJECTS = new Map([
  ["Snake", "A resilient AC grid with wind, storage and fault current limiters"],
  ["Das", "Secure AC plans with reactive sources"],
  ["Beasley", "Storage and series compensation, by a genetic algorithm"],
  ["Qorbani", "Planning against cascading outages"],
  ["Akbari", "Uncertain demand and four objectives"],
]);

export interface Shelf {
  title: string;
  entries: BuiltinEntry[];
}

/** The networks, smallest first. Each title gives its number of buses. */
export function casesOf(entries: BuiltinEntry[]): BuiltinEntry[] {
  const buses = ({ title }: BuiltinEntry): number => Number(/\d+/.exec(title)?.[0] ?? 0);
  return entries.filter(({ kind }) => kind === "case").sort((a, b) => buses(a) - buses(b));
}

/** The studies, paper by paper. */
export function shelvesOf(entries: BuiltinEntry[]): Shelf[] {
  const studies = entries.filter(({ kind }) => kind === "study");
  return [...new Set([...SUBJECTS.keys(), ...studies.map(({ paper }) => paper)])]
    .map((paper) => ({
      title: paper === null ? "Other studies" : [paper, SUBJECTS.get(paper)].filter(Boolean).join(": "),
      entries: studies
        .filter((entry) => entry.paper === paper)
        .sort((a, b) => a.title.localeCompare(b.title, "en", { numeric: true })),
    }))
    .filter((shelf) => shelf.entries.length > 0);
}
