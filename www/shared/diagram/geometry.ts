/** Plane geometry in screen pixels. */

import type { Point } from "./types.ts";

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Maps the network's coordinates to the screen: `screen = position * scale + shift`, on each axis. */
export interface Projection {
  scale: Point;
  shift: Point;
}

/** A parabola whose middle lies `bend` pixels to the side of the straight line. */
export interface Arc {
  from: Point;
  to: Point;
  bend: number;
}

/** How much further one axis may be stretched than the other, to fill the frame. */
const MOST_STRETCH = 1.8;

/** This and the other functions of each redraw index their points: taking a pair apart is far slower. */
export function project({ scale, shift }: Projection, point: Point): Point {
  return [point[0] * scale[0] + shift[0], point[1] * scale[1] + shift[1]];
}

export function unproject({ scale, shift }: Projection, [x, y]: Point): Point {
  return [(x - shift[0]) / scale[0], (y - shift[1]) / scale[1]];
}

export function boundsOf(points: Point[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [left, top, right, bottom] = [
      Math.min(left, x),
      Math.min(top, y),
      Math.max(right, x),
      Math.max(bottom, y),
    ];
  }
  if (points.length === 0) return { x: 0, y: 0, width: 0, height: 0 };
  return { x: left, y: top, width: right - left, height: bottom - top };
}

/** Centres `bounds` in `frame`, as large as it fits. */
export function fitInto(bounds: Box, frame: Box): Projection {
  const [across, down] = [frame.width / bounds.width, frame.height / bounds.height];
  const least = Math.min(across, down);
  const limited = (scale: number): number =>
    Number.isFinite(least) ? Math.min(scale, least * MOST_STRETCH) : 1;
  const scale: Point = [limited(across), limited(down)];
  const [[fx, fy], [bx, by]] = [centreOf(frame), centreOf(bounds)];
  return { scale, shift: [fx - bx * scale[0], fy - by * scale[1]] };
}

export function centreOf({ x, y, width, height }: Box): Point {
  return [x + width / 2, y + height / 2];
}

export function boxAround(centre: Point, width: number, height = width): Box {
  return { x: centre[0] - width / 2, y: centre[1] - height / 2, width, height };
}

export function grown(box: Box, across: number, down = across): Box {
  return boxAround(centreOf(box), Math.max(box.width + 2 * across, 1), Math.max(box.height + 2 * down, 1));
}

export function contains({ x, y, width, height }: Box, point: Point): boolean {
  return point[0] >= x && point[0] <= x + width && point[1] >= y && point[1] <= y + height;
}

/** Whether any part of a straight line lies in a box: no axis, nor the line's own normal, separates them. */
export function crosses({ x, y, width, height }: Box, from: Point, to: Point): boolean {
  const dx = Math.abs(to[0] - from[0]);
  const dy = Math.abs(to[1] - from[1]);
  // Twice the way from the box's centre to the line's.
  const across = from[0] + to[0] - 2 * x - width;
  const down = from[1] + to[1] - 2 * y - height;
  if (Math.abs(across) > dx + width || Math.abs(down) > dy + height) return false;
  return Math.abs(across * (to[1] - from[1]) - down * (to[0] - from[0])) <= width * dy + height * dx;
}

export function overlaps(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

/** `Math.hypot` is several times slower, and pixels cannot overflow. */
export function distance(a: Point, b: Point): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
}

/** Where a point lies beside a straight line: its share of the way along, and its signed distance. */
export function beside(from: Point, to: Point, point: Point): { along: number; aside: number } {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const px = point[0] - from[0];
  const py = point[1] - from[1];
  const length = distance(from, to) || 1;
  return { along: (px * dx + py * dy) / length ** 2, aside: (py * dx - px * dy) / length };
}

/** The point at share `t` of an arc, moved `aside` pixels along its normal. */
export function pointOn({ from, to, bend }: Arc, t: number, aside = 0): Point {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const out = (4 * t * (1 - t) * bend + aside) / (distance(from, to) || 1);
  return [from[0] + t * dx - out * dy, from[1] + t * dy + out * dx];
}

export function written(point: Point): string {
  return `${Math.round(point[0] * 10) / 10} ${Math.round(point[1] * 10) / 10}`;
}

export function pathOf(arc: Arc, aside = 0): string {
  // A quadratic curve passes half way to its control point.
  const control = pointOn(arc, 0.5, aside + arc.bend);
  return `M${written(pointOn(arc, 0, aside))}Q${written(control)} ${written(pointOn(arc, 1, aside))}`;
}
