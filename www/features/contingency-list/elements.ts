/** A named contingency's elements are words, such as `2-6x2` or `unit:3`. Clicks on the diagram edit them. */

import type { Network } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { withCircuits } from "../../shared/cascade/trip.ts";
import type { BusMark, CorridorMark, Drawing } from "../../shared/diagram/types.ts";
import { sum } from "../../shared/format.ts";
import { type Place, placesIn } from "../../shared/state/places.ts";

export type AtBus = "unit" | "bus" | "link";

export function wordsOf(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

/** Each click adds the next of these words, and one more takes them all away. */
function cycled(elements: string[], words: string[]): string[] {
  const next = words.find((word) => !elements.includes(word));
  return next ? [...elements, next] : elements.filter((word) => !words.includes(word));
}

/** One more circuit, up to all that the corridor can hold, and then none. A transformer goes whole. */
export function afterCorridorClick(elements: string[], network: Network, index: number): string[] {
  const corridor = network.corridors[index];
  if (!corridor) return elements;
  const { from, to, existing, max_new, transformer } = corridor;
  if (transformer != null) return cycled(elements, [`transformer:${from}-${to}`]);
  const most = existing || max_new || 1;
  return wordsOf(withCircuits(elements.join(), network, index, (lost) => (lost < most ? lost + 1 : 0)));
}

export function withoutCorridor(elements: string[], network: Network, index: number): string[] {
  const leg = `transformer:${corridorName(network, index).split("#")[0]}`;
  return wordsOf(withCircuits(elements.join(), network, index, () => 0)).filter((word) => word !== leg);
}

/** Null if the bus has no such element. */
export function afterBusClick(
  elements: string[],
  network: Network,
  bus: number,
  kind: AtBus,
): string[] | null {
  const numbered = (names: string[]): string[] =>
    names.map((name, at) => {
      const earlier = names.slice(0, at).filter((other) => other === name).length;
      return earlier > 0 ? `${name}#${earlier + 1}` : name;
    });
  const words = {
    bus: [`bus:${bus}`],
    unit: numbered(network.units.filter((unit) => unit.bus === bus).map(() => `unit:${bus}`)),
    link: numbered(
      network.links
        .filter(({ from, to }) => from === bus || to === bus)
        .map(({ from, to }) => `link:${Math.min(from, to)}-${Math.max(from, to)}`),
    ),
  }[kind];
  return words.length > 0 ? cycled(elements, words) : null;
}

/** Such as `unit` and its bus, or `link` and its two. Null for circuits. */
function atBuses(word: string): { kind: string; buses: number[] } | null {
  const [, kind, place] = /^(?!transformer)([a-z]+):([\d-]+)/.exec(word.toLowerCase()) ?? [];
  return kind && place ? { kind, buses: place.split("-").map(Number) } : null;
}

export function placesOf(elements: string[]): Place[] {
  return elements.flatMap((word) => atBuses(word)?.buses.map((bus) => ({ bus })) ?? placesIn(word));
}

export function marksOf(elements: string[], network: Network): Pick<Drawing, "busMarks" | "corridorMarks"> {
  const busMarks: Record<number, BusMark> = {};
  const corridorMarks: Record<number, CorridorMark> = {};
  const add = (mark: { label?: string } | undefined, word: string): string =>
    mark?.label ? `${mark.label}, ${word}` : word;
  for (const word of elements) {
    const own = atBuses(word);
    for (const bus of own?.buses ?? []) busMarks[bus] = { look: "alarm", label: add(busMarks[bus], word) };
    for (const place of own ? [] : placesIn(word)) {
      if (!("from" in place)) continue;
      const ends = [place.from, place.to];
      const between = [...network.corridors.entries()].filter(
        ([, { from, to }]) => ends.includes(from) && ends.includes(to),
      );
      const named = place.nth ? between.slice(place.nth - 1, place.nth) : between;
      const lost = /:all$/i.test(word) ? Infinity : Number(/x(\d+)$/i.exec(word)?.[1] ?? 1);
      // A corridor is drawn open only if none of its circuits stays.
      const look = lost >= sum(named.map(([, { existing }]) => existing)) ? "opened" : "highlighted";
      for (const [index] of named) corridorMarks[index] = { look, label: add(corridorMarks[index], word) };
    }
  }
  return { busMarks, corridorMarks };
}
