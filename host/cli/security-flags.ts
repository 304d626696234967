/** The flags that say what a plan must survive, and under which rules. */

import { InvalidArgumentError, Option } from "commander";
import type {
  Criteria,
  ElementKind,
  EmergencyRating,
  RadialLoss,
  RulesPreset,
  Security,
} from "#engine/types";
import type { Pool } from "../pool.ts";
import { LEFT_TO_PRESET } from "../security.ts";
import { number, pair } from "./values.ts";

export interface SecurityFlags {
  security: Security;
  rules: RulesPreset;
  /** A list, or the flag's own text. */
  contingencies: ElementKind[] | string;
  /** A path, or a file's bytes. */
  contingencyList: string | Uint8Array;
  emergencyRating: EmergencyRating;
  emergencyVoltage: [number, number];
  redispatch: number;
  radialLoss: RadialLoss;
  acceptExisting: boolean;
}

const KINDS: ElementKind[] = ["units", "stores", "links", "buses"];

/** The engine refuses a word that is no kind. */
function words(text: string): ElementKind[] {
  return (text === "none" ? [] : text.split(",").map((word) => word.trim())) as ElementKind[];
}

function kinds(text: string): ElementKind[] {
  if (words(text).every((word) => KINDS.includes(word))) return words(text);
  throw new InvalidArgumentError(`It must be none, or some of ${KINDS.join(", ")} with commas between them.`);
}

const percent = (text: string): number => number(text.replace(/%$/, ""));

function rating(text: string): EmergencyRating {
  const letter = text.toUpperCase();
  if (letter === "B" || letter === "C") return letter;
  if (/\d/.test(text)) return percent(text);
  throw new InvalidArgumentError("It must be B, C or a percentage of the normal rating.");
}

/** All but `--security` itself. */
export const ruleOptions: Option[] = [
  new Option("--rules <rules>", "a preset of the flags on security; the others override it").choices([
    "textbook",
    "utility",
  ]),
  new Option("--contingencies <kinds>", `also lose each of these: ${KINDS.join(", ")}`).argParser(kinds),
  new Option("--contingency-list <file>", "also lose these: a table, MATPOWER's contab or PSS/E's .con"),
  new Option(
    "--emergency-rating <B|C|percent>",
    "the rating after a contingency: the file's own, or a percentage of the normal one",
  ).argParser(rating),
  new Option("--emergency-voltage <low,high>", "voltage limits after a contingency, in p.u.").argParser(pair),
  new Option(
    "--redispatch <percent>",
    "how far a unit may move after a contingency, as a percentage of its Pmax; 0 is preventive",
  ).argParser(percent),
  new Option("--radial-loss <rule>", "whether load that an outage cuts off may be lost").choices([
    "allow",
    "forbid",
  ]),
  new Option("--accept-existing", "do not ask the plan to cure what today's grid already breaks"),
];

export const securityOptions: Option[] = [
  new Option("--security <outages>", "the outages to survive").choices(["none", "circuit", "corridor"]),
  ...ruleOptions,
];

function givenAmong(options: Option[], flags: object): string[] {
  const given = Object.entries(flags).flatMap(([name, value]) => (value === undefined ? [] : name));
  return options.flatMap((option) => (given.includes(option.attributeName()) ? (option.long ?? []) : []));
}

export function hasSecurityFlags(flags: object): boolean {
  return givenAmong(securityOptions, flags).length > 0;
}

/** As they are typed, such as `--redispatch`. */
export function ruleFlagsGiven(flags: object): string[] {
  return givenAmong(ruleOptions, flags);
}

/** These bear only on a verdict, and on the dispatch that is sought for one. */
const FOR_VERDICTS = ["--redispatch", "--accept-existing", "--radial-loss", "--emergency-voltage"];

/** A warning, if `analysis` was given flags that it cannot apply because it gives no verdict. */
export function unusedRules(flags: Partial<SecurityFlags>, analysis: string): string[] {
  const unused = ruleFlagsGiven(flags).filter((flag) => FOR_VERDICTS.includes(flag));
  if (flags.rules === "utility") unused.push("the preset's redispatch, voltages and radial loss");
  if (unused.length === 0) return [];
  return [
    `${analysis} gives no verdict, so it does not apply ${unused.join(", ")}. The commands check and contingencies do.`,
  ];
}

/** A preset replaces the study's own rules, and every other flag overrides both. */
export async function securedBy(pool: Pool, own: Criteria, flags: Partial<SecurityFlags>): Promise<Criteria> {
  const preset = flags.rules && {
    rules: flags.rules,
    security: flags.rules === "utility" ? ("circuit" as const) : own.security,
    ...LEFT_TO_PRESET,
  };
  let criteria: Criteria = { ...own, ...preset };
  // Under its preset, a security of none would mean circuit.
  if (flags.security === "none" && criteria.rules === "utility")
    criteria = await pool.call("rules_in_force", { criteria });
  const { contingencies } = flags;
  return {
    ...criteria,
    security: flags.security ?? criteria.security,
    contingencies:
      typeof contingencies === "string" ? words(contingencies) : (contingencies ?? criteria.contingencies),
    emergency_rating: flags.emergencyRating ?? criteria.emergency_rating,
    emergency_voltage: flags.emergencyVoltage ?? criteria.emergency_voltage,
    redispatch: flags.redispatch ?? criteria.redispatch,
    radial_loss: flags.radialLoss ?? criteria.radial_loss,
    accept_existing: flags.acceptExisting ?? criteria.accept_existing,
  };
}
