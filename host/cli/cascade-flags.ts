/** The flags that say how cascades start and spread. Every command that can cap a blackout has them. */

import { Option } from "commander";
import type { CascadeSettings, TriggerSet } from "#engine/types";
import { number, wholeNumber } from "./values.ts";

export interface CascadeFlags {
  triggers: TriggerSet;
  trigger: string[];
  worstOnly: boolean;
  overloadMargin: number;
  operatorAfter: number;
  assumeRatings: number;
}

/** Gathers the values of a flag that may be given again. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export const cascadeOptions: Option[] = [
  new Option("--triggers <set>", "the outages that start cascades (default: bus-pairs)").choices([
    "circuit",
    "corridor",
    "bus-pairs",
    "all-pairs",
    "contingencies",
  ]),
  new Option("--trigger <lines>", "one trigger of your own list; give it again for each")
    .argParser(repeated)
    .conflicts("triggers"),
  new Option("--worst-only", "a cascade trips only the most overloaded circuit in each step"),
  new Option("--overload-margin <share>", "circuits trip this far above their rating, such as 0.1").argParser(
    number,
  ),
  new Option(
    "--operator-after <rounds>",
    "an operator redispatches after this many rounds of tripping",
  ).argParser(wholeNumber(0)),
  new Option(
    "--assume-ratings <factor>",
    "in cascades, rate unrated lines at this multiple of their flow",
  ).argParser(number),
];

/** Undefined where a flag was not given. */
export function cascadeChanges(flags: Partial<CascadeFlags>): Partial<CascadeSettings> {
  return {
    triggers: flags.trigger ? "list" : flags.triggers,
    list: flags.trigger,
    worst_only: flags.worstOnly,
    overload_margin: flags.overloadMargin,
    operator_after: flags.operatorAfter,
    assumed_rating: flags.assumeRatings,
  };
}
