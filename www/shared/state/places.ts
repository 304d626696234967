/** How a table or a search sends the diagrams on the page to a place, without knowing them. */

import { signal } from "@preact/signals";

/** A bus by its number, a corridor by its index, or the corridors between two buses: all, or the `nth` from 1. */
export type Place = { bus: number } | { corridor: number } | { from: number; to: number; nth?: number };

/** A row's places. Null or empty if it has none. */
export type Places = Place | Place[] | null | undefined;

export interface Destination {
  element: Element;
  show(places: Place[]): void;
}

/** The diagrams now on the page. */
export const destinations = signal<Destination[]>([]);

export function listOf(places: Places): Place[] {
  return places ? [places].flat() : [];
}

/** The places that a text names as the engine writes them: `2-6`, `2-6#2`, `9-12,12-13` or `bus 5`. */
export function placesIn(text: string): Place[] {
  return [...text.matchAll(/(\d+)-(\d+)(?:#(\d+))?|\bbus (\d+)/gi)].map(([, from, to, nth, bus]) =>
    bus ? { bus: Number(bus) } : { from: Number(from), to: Number(to), ...(nth ? { nth: Number(nth) } : {}) },
  );
}

export function prefersStillness(): boolean {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** Every diagram flies to the places and marks them. The page scrolls to the one nearest to `origin`. */
export function flyTo(places: Places, origin: Element): void {
  const [list, all] = [listOf(places), destinations.peek()];
  if (list.length === 0) return;
  for (const { show } of all) show(list);
  const gap = ({ element }: Destination): number =>
    Math.abs(element.getBoundingClientRect().top - origin.getBoundingClientRect().top);
  const [nearest] = all.toSorted((a, b) => gap(a) - gap(b));
  nearest?.element.scrollIntoView({ block: "nearest", behavior: prefersStillness() ? "instant" : "smooth" });
}
