/** From words or places to the parts of a diagram, and the view that shows them. */

import type { Network } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { significant } from "../format.ts";
import type { Place } from "../state/places.ts";
import { type Box, boundsOf, centreOf, type Projection, project } from "./geometry.ts";
import { type BusModel, joins, type LineModel, type Model } from "./model.ts";
import type { Point } from "./types.ts";

export interface Match {
  place: Place;
  title: string;
  note: string;
}

/** A flight ends with this much room for each bus in view, in square pixels: enough for its labels. */
const ROOM = 22_000;
/** The places take up at most this share of the view. */
const FILL = 0.6;

function plain(text: string): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/\s+/g, " ").trim();
}

/** How well a bus answers to some text: 0 is best, and null not at all. */
function likeness({ bus }: BusModel, text: string): number | null {
  const [id, name] = [String(bus.id), plain(bus.name)];
  const ways = [
    id === text,
    name === text,
    id.startsWith(text),
    name.startsWith(text),
    text.split(" ").every((word) => `${id} ${name}`.includes(word)) && !/^\d+$/.test(text),
  ];
  return ways.includes(true) ? ways.indexOf(true) : null;
}

function busMatch({ bus }: BusModel): Match {
  const note = [bus.name, bus.base_kv > 0 && `${significant(bus.base_kv)} kV`].filter(Boolean).join(", ");
  return { place: { bus: bus.id }, title: `Bus ${bus.id}`, note };
}

function lineMatch({ index, from, to }: LineModel, network: Network): Match {
  const note = from.bus.name && to.bus.name ? `${from.bus.name} to ${to.bus.name}` : "";
  return { place: { corridor: index }, title: `Corridor ${corridorName(network, index)}`, note };
}

/** Buses by number or name, then corridors by their two ends, such as `2-6` or `odessa to monahans`. Best first. */
export function search(model: Model, network: Network, query: string, most: number): Match[] {
  const text = plain(query).replace(/^(bus|corridor|line) /, "");
  if (text === "") return [];
  const ranked = <Part>(parts: Part[], rank: (part: Part) => number | null): Part[] =>
    parts
      .map((part) => ({ part, rank: rank(part) ?? Infinity }))
      .filter(({ rank }) => rank < Infinity)
      .sort((a, b) => a.rank - b.rank)
      .slice(0, most)
      .map(({ part }) => part);
  const buses = ranked(model.buses, (bus) => likeness(bus, text));

  const [, first, second] = /^(.+?) ?(?:[-–]| to ) ?(.*?)(?:#\d*)?$/.exec(text) ?? [];
  const between = (from: BusModel, to: BusModel): number =>
    (likeness(from, first ?? "") ?? Infinity) + (second ? (likeness(to, second) ?? Infinity) : 0);
  const lines = first
    ? ranked(model.lines, ({ from, to }) => Math.min(between(from, to), between(to, from)))
    : model.lines.filter(({ from, to }) => from === buses[0] || to === buses[0]);
  return [...buses.map(busMatch), ...lines.map((line) => lineMatch(line, network))].slice(0, most);
}

export interface Found {
  buses: BusModel[];
  lines: LineModel[];
}

/** A corridor that is not drawn, such as a candidate in a power flow, is found as its two buses. */
export function partsAt(model: Model, { corridors }: Network, places: Place[]): Found {
  const [ids, indices] = [new Set<number>(), new Set<number>()];
  for (const place of places) {
    if ("bus" in place) ids.add(place.bus);
    else if ("corridor" in place) indices.add(place.corridor);
    else {
      const parallel = corridors.flatMap((corridor, index) => (joins(corridor, place) ? index : []));
      for (const index of place.nth ? parallel.slice(place.nth - 1, place.nth) : parallel) indices.add(index);
      if (parallel.length === 0) ids.add(place.from).add(place.to);
    }
  }
  const lines = model.lines.filter(({ index }) => indices.has(index));
  for (const corridor of [...indices].flatMap((index) => corridors[index] ?? [])) {
    if (!lines.some((line) => joins(line.corridor, corridor))) ids.add(corridor.from).add(corridor.to);
  }
  return { buses: model.buses.filter(({ bus }) => ids.has(bus.id)), lines };
}

/** Where to look, in the pixels of the fitted network, and how closely. Null if nothing was found. */
export function outlookOn(
  { buses, lines }: Found,
  model: Model,
  fitted: Projection,
  view: Box,
): { centre: Point; zoom: number } | null {
  const ends = [...buses, ...lines.flatMap(({ from, to }) => [from, to])];
  if (ends.length === 0) return null;
  const bounds = boundsOf(ends.map(({ position }) => project(fitted, position)));
  const centre = centreOf(bounds);
  // The zoom at which each bus leaves a view about the centre.
  const leaving = model.buses.map(({ position }) => {
    const [x, y] = project(fitted, position);
    return Math.min(view.width / Math.abs(x - centre[0]), view.height / Math.abs(y - centre[1])) / 2;
  });
  const roomy =
    leaving.sort((a, b) => b - a)[Math.max(Math.round((view.width * view.height) / ROOM), 4)] ?? 1;
  // A little closer, since in a regular grid a whole row of buses leaves at once.
  const zoom = Math.min(
    1.02 * roomy,
    (FILL * view.width) / bounds.width,
    (FILL * view.height) / bounds.height,
  );
  // A network that is legible as a whole stays whole.
  return zoom < 1.5 ? { centre: centreOf(view), zoom: 1 } : { centre, zoom };
}
