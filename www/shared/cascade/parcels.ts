/** Shares the ground out among the buses, so that electrical islands can be drawn as real ones. */

import { beside, distance, written } from "../diagram/geometry.ts";
import type { Point } from "../diagram/types.ts";
import { sum } from "../format.ts";

const CORNERS = 72;
/** Half the water between two islands, in pixels. */
const STRAIT = 4;

export interface Site {
  at: Point;
  /** Null where it is dark. */
  island: number | null;
}

/** The mean distance from a site to its nearest neighbour. Infinite if none has one. */
export function spacingOf(sites: Site[]): number {
  const nearest = ({ at }: Site): number =>
    Math.min(...sites.map((other) => distance(at, other.at) || Number.POSITIVE_INFINITY));
  return sum(sites.map(nearest)) / sites.length;
}

/** The part of a convex polygon where `depth` is not negative. */
function clipped(polygon: Point[], depth: (point: Point) => number): Point[] {
  return polygon.flatMap((corner, index): Point[] => {
    const next = polygon[(index + 1) % polygon.length] ?? corner;
    const [here, there] = [depth(corner), depth(next)];
    const kept = here >= 0 ? [corner] : [];
    if (here >= 0 === there >= 0) return kept;
    const share = here / (here - there);
    return [...kept, [corner[0] + share * (next[0] - corner[0]), corner[1] + share * (next[1] - corner[1])]];
  });
}

/** The convex hull of the sites, grown by `margin` and so rounded. */
export function continentOf(sites: Site[], margin: number): Point[] {
  return Array.from({ length: sites.length > 0 ? CORNERS : 0 }, (_, corner): Point => {
    const angle = (2 * Math.PI * corner) / CORNERS;
    const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
    const reach = ({ at }: Site): number => at[0] * dx + at[1] * dy;
    const { at } = sites.reduce((furthest, site) => (reach(site) > reach(furthest) ? site : furthest));
    return [at[0] + margin * dx, at[1] + margin * dy];
  });
}

/** The part of the continent that is nearest to a site, less a strait towards any other island. */
export function parcelOf(site: Site, sites: Site[], continent: Point[]): Point[] {
  const others = sites.map((other) => ({ other, apart: distance(site.at, other.at) }));
  let parcel = continent;
  for (const { other, apart } of others.filter(({ apart }) => apart > 0).sort((a, b) => a.apart - b.apart)) {
    if (parcel.every((corner) => distance(site.at, corner) < apart / 2 - STRAIT)) break;
    const border = apart / 2 - (other.island === site.island ? 0 : STRAIT);
    parcel = clipped(parcel, (point) => border - beside(site.at, other.at, point).along * apart);
  }
  return parcel;
}

export function isOn(parcel: Point[], point: Point): boolean {
  return parcel.every((corner, index) => beside(parcel.at(index - 1) ?? corner, corner, point).aside >= 0);
}

export function outlineOf(parcel: Point[]): string {
  return parcel.length > 0 ? `M${parcel.map(written).join("L")}z` : "";
}
