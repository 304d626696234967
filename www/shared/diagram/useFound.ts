import type { RefObject } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { Network } from "#engine/types";
import { destinations, type Place } from "../state/places.ts";
import { type Found, partsAt } from "./find.ts";
import type { Model } from "./model.ts";

/** Makes a diagram a destination of `flyTo`. Returns the parts it was last sent to, and a way to forget them. */
export function useFound(
  surface: RefObject<HTMLElement | null>,
  model: Model,
  network: Network,
  onFound: (found: Found) => void,
): [Found | null, () => void] {
  const [places, show] = useState<Place[] | null>(null);
  useLayoutEffect(() => {
    if (!surface.current) return;
    const own = { element: surface.current, show };
    destinations.value = [...destinations.peek(), own];
    return () => {
      destinations.value = destinations.peek().filter((other) => other !== own);
    };
  }, [surface]);
  // In another network, or with a corridor gone, an index would mean something else.
  useLayoutEffect(() => show(null), [network.name, network.corridors.length]);

  const found = useMemo(() => {
    const parts = places && partsAt(model, network, places);
    return parts && parts.buses.length + parts.lines.length > 0 ? parts : null;
  }, [model, network, places]);
  useLayoutEffect(() => {
    if (found) onFound(found);
  }, [places]);
  return [found, () => show(null)];
}
