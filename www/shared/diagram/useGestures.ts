/** Turns pointer and keyboard events on the diagram into its callers' handlers. */

import type { HTMLAttributes, TargetedEvent } from "preact";
import { useRef, useState } from "preact/hooks";
import { distance, type Projection, pointOn, project, unproject } from "./geometry.ts";
import type { BusModel, LineModel } from "./model.ts";
import { nearest, type Scene } from "./scene.ts";
import type { Handlers, Point } from "./types.ts";
import type { Zoom } from "./useZoom.ts";

export const ZOOM_STEP = 1.6;
const PAN_STEP = 60;
const NUDGE = 12;
const DRAG_THRESHOLD = 4;
const FINGER = 20;
const ARROWS: Record<string, Point> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

type Part = BusModel | LineModel;
type On<E extends Event> = TargetedEvent<HTMLDivElement, E>;

/** A bus on its way to a new position. */
export interface Drag {
  bus: number;
  position: Point;
}

export interface Pointed {
  part: Part;
  at: Point;
}

interface Setting {
  scene: Scene;
  projection: Projection;
  /** Screen pixels to one of the scene's. */
  magnified: number;
  zoom: Zoom;
  handlers: Handlers;
  onDrag(drag: Drag | null): void;
}

function partOf(scene: Scene, target: EventTarget | null): Pointed | null {
  const data =
    target instanceof Element ? target.closest<SVGElement>("[data-bus], [data-corridor]")?.dataset : null;
  const bus = scene.buses.find(({ model }) => String(model.bus.id) === data?.bus);
  if (bus) return { part: bus.model, at: bus.at };
  const line = scene.lines.find(({ model }) => String(model.index) === data?.corridor);
  return line ? { part: line.model, at: pointOn(line.arc, 0.5) } : null;
}

function stepFocus(surface: HTMLElement, step: number): void {
  const parts = [...surface.querySelectorAll<SVGElement>("svg [tabindex]")];
  const current = parts.indexOf(document.activeElement as SVGElement);
  parts.at(current < 0 ? Math.min(step, 0) : (current + step) % parts.length)?.focus({ preventScroll: true });
}

export function useGestures({ scene, projection, magnified, zoom, handlers, onDrag }: Setting): {
  pointed: Pointed | null;
  listeners: HTMLAttributes<HTMLDivElement>;
} {
  const [pointed, setPointed] = useState<Pointed | null>(null);
  const grip = useRef<{ bus: number; start: Point; moved: boolean } | null>(null);
  const byTouch = useRef(false);

  const pointOf = (event: On<MouseEvent>): Point => {
    const { left, top } = event.currentTarget.getBoundingClientRect();
    return [(event.clientX - left) / magnified, (event.clientY - top) / magnified];
  };

  const under = (event: On<MouseEvent>): Part | null => {
    const hit = partOf(scene, event.target)?.part ?? null;
    if (event.target instanceof Element && event.target.closest(".label[data-corridor]")) return hit;
    // A finger covers several lines, and means the nearest, not the topmost.
    if (byTouch.current)
      return nearest(scene, pointOf(event), handlers.onBackgroundClick ? FINGER / 2 : FINGER);
    return scene.detail === "overview" ? nearest(scene, pointOf(event)) : hit;
  };

  const activate = (part: Part, removing: boolean): void => {
    if ("bus" in part) handlers.onBusClick?.(part.bus.id);
    else ((removing && handlers.onCorridorRemove) || handlers.onCorridorClick)?.(part.index);
  };

  /** Returns whether the key meant anything. */
  const press = (event: On<KeyboardEvent>): boolean => {
    const [arrow, part] = [ARROWS[event.key], partOf(scene, event.target)?.part];
    if (arrow && event.shiftKey && part && "bus" in part && handlers.onBusMove) {
      const [x, y] = project(projection, part.position);
      handlers.onBusMove(part.bus.id, unproject(projection, [x + arrow[0] * NUDGE, y + arrow[1] * NUDGE]));
    } else if (arrow && (event.shiftKey || scene.detail === "overview")) {
      zoom.panBy(-arrow[0] * PAN_STEP, -arrow[1] * PAN_STEP);
    } else if (arrow) stepFocus(event.currentTarget, arrow[0] + arrow[1]);
    else if (part && ["Enter", " "].includes(event.key)) activate(part, event.shiftKey);
    else if (
      part &&
      "corridor" in part &&
      handlers.onCorridorRemove &&
      ["Delete", "Backspace"].includes(event.key)
    ) {
      handlers.onCorridorRemove(part.index);
    } else if (["+", "=", "-"].includes(event.key))
      zoom.scaleBy(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (event.key === "0") zoom.reset();
    else return false;
    return true;
  };

  const listeners: HTMLAttributes<HTMLDivElement> = {
    onClick(event) {
      if (grip.current?.moved) return;
      const part = under(event);
      // A finger cannot hover, so a tap that does nothing else gives the figures.
      const acts = part && ("bus" in part ? handlers.onBusClick : handlers.onCorridorClick);
      if (byTouch.current) setPointed(part && !acts ? { part, at: pointOf(event) } : null);
      if (part) activate(part, event.shiftKey);
      else handlers.onBackgroundClick?.(unproject(projection, pointOf(event)));
    },
    onContextMenu(event) {
      const part = under(event);
      if (!part || "bus" in part || !handlers.onCorridorRemove) return;
      event.preventDefault();
      handlers.onCorridorRemove(part.index);
    },
    onPointerDown(event) {
      byTouch.current = event.pointerType === "touch";
      const part = handlers.onBusMove && event.button === 0 ? partOf(scene, event.target)?.part : null;
      grip.current = part && "bus" in part ? { bus: part.bus.id, start: pointOf(event), moved: false } : null;
    },
    onPointerMove(event) {
      byTouch.current = event.pointerType === "touch";
      const [held, at] = [event.buttons ? grip.current : null, pointOf(event)];
      if (held && (held.moved || distance(held.start, at) > DRAG_THRESHOLD)) {
        held.moved = true;
        event.currentTarget.setPointerCapture(event.pointerId);
        onDrag({ bus: held.bus, position: unproject(projection, at) });
      }
      const part = event.buttons || byTouch.current ? null : under(event);
      setPointed(part && { part, at });
    },
    onPointerUp(event) {
      if (grip.current?.moved) handlers.onBusMove?.(grip.current.bus, unproject(projection, pointOf(event)));
      onDrag(null);
    },
    onPointerCancel: () => onDrag(null),
    onPointerLeave: () => setPointed(null),
    onFocusIn: (event) => setPointed(partOf(scene, event.target)),
    onFocusOut: () => setPointed(null),
    onKeyDown(event) {
      if (event.key === "Escape") setPointed(null);
      if (!event.ctrlKey && !event.metaKey && !event.altKey && press(event)) event.preventDefault();
    },
  };
  return { pointed, listeners };
}
