import { select } from "d3-selection";
import { type D3ZoomEvent, type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import type { RefObject } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { prefersStillness } from "../state/places.ts";
import { MARGIN } from "./scene.ts";
import type { Point } from "./types.ts";

const ZOOM_RANGE: [number, number] = [0.5, 200];
const FLIGHT_MS = { least: 350, most: 900 };
/** A drawing is made afresh in mid-gesture once it is stretched by this ratio, or slid past its margin. */
const MOST_STRETCH = 1.5;

export interface Zoom {
  transform: ZoomTransform;
  scaleBy(factor: number): void;
  panBy(x: number, y: number): void;
  /** Brings a point of the fitted network to the middle, at a zoom. */
  flyTo(centre: Point, zoom: number): void;
  reset(): void;
}

/** A plain wheel or a single finger scrolls the page, until the user has zoomed in. */
function startsGesture(event: MouseEvent | TouchEvent, zoomedIn: boolean): boolean {
  if (event.type === "wheel") return event.ctrlKey || event.metaKey || zoomedIn;
  if (event.target instanceof Element && event.target.closest(".movable [data-bus]")) return false;
  return "touches" in event ? event.touches.length > 1 || zoomedIn : event.button === 0;
}

/**
 * Zoom and pan. During a gesture only `layer` is transformed, which costs no script however large the
 * network; `transform` changes as the gesture ends or strays far, and the scene is then laid out afresh.
 */
export function useZoom(
  surface: RefObject<HTMLElement | null>,
  layer: RefObject<SVGSVGElement | null>,
): Zoom {
  const [transform, setTransform] = useState(zoomIdentity);
  const [drawn, live, flight] = [useRef(transform), useRef(transform), useRef(0)];
  const behaviour = useMemo(() => zoom<HTMLElement, unknown>().scaleExtent(ZOOM_RANGE).clickDistance(4), []);

  /** Moves the drawing to where the gesture is. Returns whether that leaves it coarse or its edge bare. */
  const slide = (): boolean => {
    const [{ k, x, y }, now] = [drawn.current, live.current];
    const ratio = now.k / k;
    const [across, down] = [now.x - x * ratio, now.y - y * ratio];
    const still = ratio === 1 && across === 0 && down === 0;
    layer.current?.style.setProperty(
      "transform",
      still ? "" : `translate(${across}px, ${down}px) scale(${ratio})`,
    );
    const isFar = ratio === 1 && Math.max(Math.abs(across), Math.abs(down)) > MARGIN;
    return isFar || Math.max(ratio, 1 / ratio) > MOST_STRETCH;
  };

  useLayoutEffect(() => {
    drawn.current = transform;
    slide();
  }, [transform]);

  useLayoutEffect(() => {
    if (!surface.current) return;
    behaviour
      .filter((event: MouseEvent | TouchEvent) => startsGesture(event, drawn.current.k > 1))
      .on("zoom", (event: D3ZoomEvent<HTMLElement, unknown>) => {
        live.current = event.transform;
        if (!event.sourceEvent) return;
        cancelAnimationFrame(flight.current);
        // A touch ends unheard if the element under the finger is replaced.
        if (slide() && !event.sourceEvent.type.startsWith("touch")) setTransform(event.transform);
      })
      .on("end", (event: D3ZoomEvent<HTMLElement, unknown>) => setTransform(event.transform));
    select(surface.current).call(behaviour).on("dblclick.zoom", null);
    return () => cancelAnimationFrame(flight.current);
  }, [behaviour, surface]);

  const onSurface = (act: (element: HTMLElement) => void): void => {
    cancelAnimationFrame(flight.current);
    if (surface.current) act(surface.current);
  };
  const fly = (element: HTMLElement, centre: Point, k: number): void => {
    const [width, middle] = [
      element.clientWidth,
      [element.clientWidth / 2, element.clientHeight / 2] as Point,
    ];
    const target = Math.min(k, ZOOM_RANGE[1]);
    // Van Wijk and Nuij's path, which draws back on a long way.
    const path = behaviour.interpolate()(
      [...live.current.invert(middle), width / live.current.k],
      [...centre, width / target],
    ) as ((share: number) => [number, number, number]) & { duration: number };
    const duration = Math.min(Math.max(Math.abs(path.duration) / 2, FLIGHT_MS.least), FLIGHT_MS.most);
    const started = performance.now();
    const step = (): void => {
      const share = prefersStillness() ? 1 : Math.min((performance.now() - started) / duration, 1);
      const [x, y, across] = share < 1 ? path(share * share * (3 - 2 * share)) : [...centre, width / target];
      const scale = share < 1 ? width / across : target;
      behaviour.transform(
        select(element),
        zoomIdentity
          .translate(...middle)
          .scale(scale)
          .translate(-x, -y),
      );
      if (share < 1) flight.current = requestAnimationFrame(step);
    };
    step();
  };
  return {
    transform,
    scaleBy: (factor) => onSurface((element) => behaviour.scaleBy(select(element), factor)),
    panBy: (x, y) =>
      onSurface((element) => behaviour.translateBy(select(element), x / transform.k, y / transform.k)),
    flyTo: (centre, k) => onSurface((element) => fly(element, centre, k)),
    reset: () => onSurface((element) => behaviour.transform(select(element), zoomIdentity)),
  };
}
