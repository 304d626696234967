/** The flags that make a planning study of an operating case. */

import { InvalidArgumentError, Option } from "commander";
import type { ExpansionRule, NewCorridor, Study } from "#engine/types";
import type { Pool } from "../pool.ts";
import { number, numbers, wholeNumber } from "./values.ts";

export interface ExpansionFlags {
  candidates: number;
  candidateCost: number[];
  newCorridors: NewCorridor[];
  defaultRating: number;
  demandGrowth: number;
  capacityGrowth: number;
}

function price(text: string): number[] {
  const parts = numbers(text);
  if (parts.length <= 3) return parts;
  throw new InvalidArgumentError("It must be up to three numbers with commas between them.");
}

function corridors(text: string): NewCorridor[] {
  return text
    .trim()
    .split(/\s+/)
    .map((word) => {
      const [, from, to, rest] = /^(\d+)-(\d+)((?:,[^,]*){0,3})$/.exec(word) ?? [];
      if (!from || !to)
        throw new InvalidArgumentError(`Cannot read "${word}". Write FROM-TO or FROM-TO,X_PU,MVA,COST.`);
      const [x_pu = null, rating_mva = null, cost = null] = (rest ?? "")
        .split(",")
        .slice(1)
        .map((part) => (part ? number(part) : null));
      return { from: wholeNumber(0)(from), to: wholeNumber(0)(to), x_pu, rating_mva, cost };
    });
}

function percent(text: string): number {
  return number(text.replace(/%$/, ""));
}

export const expansionOptions: Option[] = [
  new Option("--candidates <n>", "offer n more circuits on each standing corridor").argParser(wholeNumber(0)),
  new Option("--candidate-cost <fixed,per_pu,per_mva>", "their price (default: 1,100,0.02)").argParser(price),
  new Option(
    "--new-corridors <list>",
    'offer corridors, such as "1-5 2-7,0.1,200,30" (x, MVA, cost)',
  ).argParser(corridors),
  new Option("--default-rating <mva>", "the rating of circuits that have none").argParser(number),
  new Option("--demand-growth <percent>", "grow every load").argParser(percent),
  new Option("--capacity-growth <percent>", "grow every unit's limits").argParser(percent),
];

export async function applyExpansion(
  pool: Pool,
  study: Study,
  flags: Partial<ExpansionFlags>,
): Promise<Study> {
  const [fixed_cost = 0, cost_per_pu = 0, cost_per_mva = 0] = flags.candidateCost ?? [];
  const given = Object.entries({
    parallel_circuits: flags.candidates,
    ...(flags.candidateCost && { fixed_cost, cost_per_pu, cost_per_mva }),
    new_corridors: flags.newCorridors,
    default_rating_mva: flags.defaultRating,
    demand_growth_percent: flags.demandGrowth,
    capacity_growth_percent: flags.capacityGrowth,
  } satisfies { [Field in keyof ExpansionRule]?: ExpansionRule[Field] | undefined }).filter(
    ([, value]) => value !== undefined,
  );
  if (given.length === 0) return study;
  const rule = { parallel_circuits: 0, ...Object.fromEntries(given) };
  return (await pool.call("offer", { study, rule })).study;
}
