import { select } from "d3-selection";
import { type D3ZoomEvent, type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import type { RefObject } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";

const ZOOM_RANGE: [number, number] = [0.5, 200];

export interface Zoom {
  transform: ZoomTransform;
  scaleBy(factor: number): void;
  panBy(x: number, y: number): void;
  reset(): void;
}

/** A plain wheel or a single finger scrolls the page, until the user has zoomed in. */
function startsGesture(event: MouseEvent | TouchEvent, zoomedIn: boolean): boolean {
  if (event.type === "wheel") return event.ctrlKey || event.metaKey || zoomedIn;
  if (event.target instanceof Element && event.target.closest(".movable [data-bus]")) return false;
  return "touches" in event ? event.touches.length > 1 || zoomedIn : event.button === 0;
}

/**
 * Zoom and pan. During a gesture only `layer` is transformed, which costs no script however large
 * the network; `transform` changes as the gesture ends, and the scene is then laid out afresh.
 */
export function useZoom(
  surface: RefObject<HTMLElement | null>,
  layer: RefObject<SVGSVGElement | null>,
): Zoom {
  const [transform, setTransform] = useState(zoomIdentity);
  const drawn = useRef(transform);
  const behaviour = useMemo(() => zoom<HTMLElement, unknown>().scaleExtent(ZOOM_RANGE).clickDistance(4), []);

  useLayoutEffect(() => {
    drawn.current = transform;
    layer.current?.style.removeProperty("transform");
  }, [transform, layer]);

  useLayoutEffect(() => {
    if (!surface.current) return;
    behaviour
      .filter((event: MouseEvent | TouchEvent) => startsGesture(event, drawn.current.k > 1))
      .on("zoom", ({ transform: live }: D3ZoomEvent<HTMLElement, unknown>) => {
        const { k, x, y } = drawn.current;
        const ratio = live.k / k;
        const shift = `translate(${live.x - x * ratio}px, ${live.y - y * ratio}px)`;
        layer.current?.style.setProperty("transform", `${shift} scale(${ratio})`);
      })
      .on("end", (event: D3ZoomEvent<HTMLElement, unknown>) => setTransform(event.transform));
    select(surface.current).call(behaviour).on("dblclick.zoom", null);
  }, [behaviour, surface, layer]);

  const onSurface = (act: (element: HTMLElement) => void): void => {
    if (surface.current) act(surface.current);
  };
  return {
    transform,
    scaleBy: (factor) => onSurface((element) => behaviour.scaleBy(select(element), factor)),
    panBy: (x, y) =>
      onSurface((element) => behaviour.translateBy(select(element), x / transform.k, y / transform.k)),
    reset: () => onSurface((element) => behaviour.transform(select(element), zoomIdentity)),
  };
}
