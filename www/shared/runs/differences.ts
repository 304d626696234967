/** Where two studies differ, in all that bears on one kind of answer. A field that is new counts by default. */

import type { Network, Study } from "#engine/types";
import { isEqual, isWithin, withValue } from "../state/path.ts";
import type { Kind } from "./record.ts";

export interface Difference {
  path: string;
  before: unknown;
  after: unknown;
}

/** A kind of run; `analysis`, for any look at a given plan; or `settings`, for all that a view can set. */
export type Concern = Kind | "analysis" | "settings";

/** The tables of a network, whose rows' names and places bear on no answer. */
const TABLES = ["buses", "corridors", "units", "links"];
const LOOKS = ["name", "position"];
const WORDS = ["name", "description", "assumptions", "command", "network.name", "network.provenance"];

/** What only some kinds of run read. */
const OPTIONAL = ["plan", "search", "frontier", "compare", "sweep", "cascade"];
const READS: Record<Concern, string[]> = {
  plan: ["search"],
  check: ["plan"],
  frontier: ["search", "frontier"],
  compare: ["search", "compare"],
  sweep: ["search", "sweep"],
  full: ["search", "compare", "cascade"],
  risk: ["plan", "cascade"],
  fresh_paths: ["plan", "search"],
  contingencies: ["plan"],
  analysis: [],
  settings: OPTIONAL.filter((section) => section !== "plan"),
};

export function capsBlackouts({ criteria }: Study): boolean {
  return (criteria.max_blackout_mw ?? criteria.max_mean_blackout_mw) !== null;
}

function ignoredBy(concern: Concern, studies: Study[]): string[] {
  const weighsBlackouts = ({ frontier }: Study): boolean =>
    concern === "frontier" && frontier.objectives.some((objective) => objective.endsWith("blackout"));
  const hasCascades = studies.some((study) => capsBlackouts(study) || weighsBlackouts(study));
  const read = [...READS[concern], ...(hasCascades ? ["cascade"] : [])];
  const shownOnly = concern === "settings" ? [] : ["cascade.trip", "frontier.weights"];
  const threshold = READS[concern].includes("cascade") ? [] : ["cascade.threshold_mw"];
  // The full study plans for each level of security in turn.
  const replaced = concern === "full" ? ["criteria.security"] : [];
  const unread = OPTIONAL.filter((section) => !read.includes(section));
  return [...WORDS, ...unread, ...shownOnly, ...threshold, ...replaced];
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/** A list is one difference if it has changed length, or holds plain values. So is a plan. */
function isOneValue(path: string, before: object, after: object): boolean {
  if (!Array.isArray(before) || !Array.isArray(after)) return path === "plan";
  return before.length !== after.length || !before.some(isRecord);
}

function walk(path: string, before: unknown, after: unknown, skips: (path: string) => boolean): Difference[] {
  if (skips(path) || (path && isEqual(before, after))) return [];
  if (!isRecord(before) || !isRecord(after) || isOneValue(path, before, after))
    return [{ path, before, after }];
  return Object.keys({ ...before, ...after }).flatMap((key) =>
    walk(path ? `${path}.${key}` : key, before[key], after[key], skips),
  );
}

function isLook(path: string): boolean {
  const [, table = "", , field = ""] = path.split(".");
  return WORDS.includes(path) || (TABLES.includes(table) && LOOKS.includes(field));
}

/** Networks are large and seldom change, so each pair is compared once. */
const compared = new WeakMap<Network, WeakMap<Network, Difference[]>>();

export function networkDifferences(before: Network, after: Network): Difference[] {
  const known = compared.get(before) ?? new WeakMap<Network, Difference[]>();
  const found = known.get(after) ?? walk("network", before, after, isLook);
  compared.set(before, known.set(after, found));
  return found;
}

export function differences(before: Study, after: Study, concern: Concern): Difference[] {
  const ignored = ["network", ...ignoredBy(concern, [before, after])];
  const skips = (path: string): boolean => ignored.some((other) => isWithin(path, other));
  return [...walk("", before, after, skips), ...networkDifferences(before.network, after.network)];
}

export function asksTheSame(before: Study, after: Study, concern: Concern): boolean {
  return differences(before, after, concern).length === 0;
}

/** The network with each bus named and placed as it is in `model`. */
export function withLooksOf(model: Network, network: Network): Network {
  if (networkDifferences(network, model).length === 0) return model;
  const known = new Map(model.buses.map(({ id, name, position }) => [id, { name, position }]));
  return { ...network, buses: network.buses.map((bus) => ({ ...bus, ...known.get(bus.id) })) };
}

/** The study with these differences taken back, and nothing else. */
export function takenBack(study: Study, found: Difference[]): Study {
  const changed = found.reduce((all, { path, before }) => withValue(all, path, before ?? null), study);
  const rebuilt = found.some(({ path }) => path === "network.buses");
  return rebuilt ? { ...changed, network: withLooksOf(study.network, changed.network) } : changed;
}
