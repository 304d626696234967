/** What a study's criteria say of security, and the states that they give a check, for both hosts. */

import type { Criteria, Network, Security, StateReport } from "#engine/types";
import { corridorName, figure } from "./format.ts";

/** The keys that a preset of rules gives, each left to it. */
export const LEFT_TO_PRESET = {
  contingencies: null,
  emergency_rating: null,
  emergency_voltage: null,
  redispatch: null,
  radial_loss: null,
} satisfies Partial<Criteria>;

/** The outages of circuits. A utility's rules always have some. */
export function securityLevel({ security, rules }: Criteria): Security {
  return security === "none" && rules === "utility" ? "circuit" : security;
}

export function hasContingencies(criteria: Criteria): boolean {
  const { contingencies, contingency_list } = criteria;
  return securityLevel(criteria) !== "none" || Boolean(contingencies?.length) || contingency_list.length > 0;
}

/** Whether anything is said of security besides its level. */
export function hasOwnRules(criteria: Criteria): boolean {
  const keys = Object.keys(LEFT_TO_PRESET) as (keyof typeof LEFT_TO_PRESET)[];
  const { rules, contingency_list, accept_existing } = criteria;
  return (
    rules !== "textbook" ||
    contingency_list.length > 0 ||
    accept_existing ||
    keys.some((key) => criteria[key] !== null)
  );
}

/** The same criteria for the intact grid alone. */
export function withoutContingencies(criteria: Criteria): Criteria {
  return { ...criteria, ...LEFT_TO_PRESET, security: "none", rules: "textbook", contingency_list: [] };
}

/** About how many contingencies today's grid has, for guesses at time. */
export function roughContingencyCount(criteria: Criteria, network: Network): number {
  const { corridors, units, links, buses } = network;
  const counts = { units: units.length, links: links.length, buses: buses.length, stores: 1 };
  const kinds = criteria.contingencies ?? (criteria.rules === "utility" ? (["units", "links"] as const) : []);
  const circuits = securityLevel(criteria) === "none" ? [] : corridors.filter(({ existing }) => existing > 0);
  const others = [...kinds].reduce((sum, kind) => sum + counts[kind], 0);
  return circuits.length + others + criteria.contingency_list.length;
}

/** What a state has lost. A unit has no `outage`, and a result of the first release has no `contingency`. */
export type Loss = Pick<StateReport, "outage" | "contingency">;

export const NO_LOSS: Loss = { outage: null, contingency: null };

export function isIntact({ outage, contingency }: Loss): boolean {
  return outage === null && contingency === null;
}

export function isSameLoss(a: Loss, b: Loss): boolean {
  return a.outage === b.outage && a.contingency === b.contingency;
}

/** Such as `2-6#2` or `the unit at bus 3`. Empty for the intact grid. */
export function lossName({ outage, contingency }: Loss, network: Network): string {
  const corridor = corridorName(network, outage ?? -1);
  return contingency === null || contingency === corridor.split("#")[0] ? corridor : contingency;
}

const LEVELS: Record<Security, string> = {
  none: "",
  circuit: "any one circuit (N-1)",
  corridor: "all circuits between any two buses",
};

const KINDS = { units: "any unit", stores: "any store", links: "any link", buses: "any bus" };

/** What may be lost, as a sentence without its stop. */
export function contingenciesText(criteria: Criteria): string {
  const named = criteria.contingency_list.length;
  const parts = [
    LEVELS[securityLevel(criteria)],
    ...(criteria.contingencies?.map((kind) => KINDS[kind]) ?? []),
    criteria.rules === "utility" && criteria.contingencies === null && "what the utility preset adds",
    named > 0 && `${figure(named)} named ${named === 1 ? "contingency" : "contingencies"}`,
  ];
  const text = parts.filter(Boolean).join("; ") || "none: the intact grid only";
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The rules in words. `inForce` is the same criteria with their preset written out. */
export function ruleRows(criteria: Criteria, inForce: Criteria = criteria): [name: string, text: string][] {
  const { emergency_rating: rating, emergency_voltage: voltage, redispatch, radial_loss } = inForce;
  const rows: [string, string | false | null][] = [
    [
      "Rules of security",
      criteria.rules === "utility" &&
        "The utility preset: a starting point, not compliance with any standard",
    ],
    [
      "Rating after a contingency",
      typeof rating === "string"
        ? `The file's rating ${rating}, or the normal one where it gives none`
        : rating !== null && rating !== 100 && `${figure(rating)}% of the normal one`,
    ],
    ["Voltage after a contingency", voltage && `${voltage.join(" to ")} p.u., under AC physics`],
    [
      "Redispatch",
      redispatch === 0
        ? "Preventive: units take up only what is lost"
        : redispatch !== null && `Each unit by at most ${figure(redispatch)}% of its capacity`,
    ],
    ["Radial load", radial_loss === "allow" && "May be lost where an outage cuts it off"],
    ["Existing violations", criteria.accept_existing && "Accepted"],
  ];
  return [
    ["Outages to survive", contingenciesText(inForce)],
    ...rows.flatMap(([name, text]): [string, string][] => (text ? [[name, text]] : [])),
  ];
}
