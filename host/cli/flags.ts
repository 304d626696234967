/** The flags that change a study, and how they change it. */

import { Option } from "commander";
import type { Method, Physics, Study } from "#engine/types";
import { describeMethod, METHOD_NAMES, METHODS } from "../methods.ts";
import type { Pool } from "../pool.ts";
import { type CascadeFlags, cascadeChanges, cascadeOptions } from "./cascade-flags.ts";
import { expansionOptions } from "./expansion.ts";
import { type SecurityFlags, securedBy, securityOptions } from "./security-flags.ts";
import { type StageFlags, stageOptions, stagesAfter } from "./stage-flags.ts";
import { number, pair, setting, wholeNumber } from "./values.ts";

export interface StudyFlags extends CascadeFlags, SecurityFlags, StageFlags {
  physics: Physics;
  dispatch: string;
  reactive: [number, number];
  maxBlackout: number;
  maxMeanBlackout: number;
  maxLIndex: number;
  maxFaultCurrent: number;
  limiters: [number, number];
  budget: number;
  uncertainty: number;
  scenarios: number;
  freshPaths: number;
  voltage: [number, number];
  operatingCost: boolean;
  sheddingPrice: number;
  method: Method;
  seed: number;
  trials: number;
  evaluations: number;
  timeLimit: number;
  target: number;
  parameter: Record<string, number | boolean>;
  proof: boolean;
  build: string;
}

function numeric(flag: string, description: string): Option {
  return new Option(flag, description).argParser(number);
}

export const dispatchOption: Option = new Option(
  "--dispatch <dispatch>",
  "free, fixed, or a named dispatch such as G1",
);

export const qLimitsOption: Option = new Option("--q-limits", "hold units within their reactive limits");

export const faultOptions: Option[] = [
  numeric("--max-fault-current <pu>", "cap on the fault current at any bus"),
  new Option("--limiters <per_pu,max_pu>", "allow fault current limiters at this cost and size").argParser(
    pair,
  ),
];

export const studyOptions: Option[] = [
  new Option("--physics <physics>", "the equations that power obeys").choices(["dc", "dc-losses", "ac"]),
  ...securityOptions,
  dispatchOption,
  new Option("--reactive <fixed,per_mvar>", "allow reactive sources at these costs").argParser(pair),
  numeric("--max-blackout <mw>", "cap on the worst cascade"),
  numeric("--max-mean-blackout <mw>", "cap on the mean cascade"),
  numeric("--max-l-index <index>", "cap on the L-index of the intact grid"),
  ...faultOptions,
  numeric("--budget <cost>", "the most that may be invested"),
  new Option("--voltage <low,high>", "voltage limits for every bus, in p.u.").argParser(pair),
  ...stageOptions,
  numeric("--uncertainty <share>", "make demand uncertain, with this deviation of each load"),
  new Option("--scenarios <n>", "scenarios of uncertain demand to plan for").argParser(wholeNumber(1)),
  new Option("--fresh-paths <n>", "new paths of demand to test the plan on").argParser(wholeNumber(0)),
  numeric("--shedding-price <dollars_per_mwh>", "let load be shed at this price"),
  new Option("--operating-cost", "count a year of generation cost beside the investment"),
  ...cascadeOptions,
  ...expansionOptions,
];

export const methodsHelp: string = [
  "Methods:",
  ...Object.values(METHODS).map((method) => `  ${method.name.padEnd(16)} ${describeMethod(method)}`),
].join("\n");

export const searchOptions: Option[] = [
  new Option("--method <method>", "how to search (default: auto)").choices(METHOD_NAMES),
  new Option("--seed <n>", "the same seed gives the same result").argParser(wholeNumber(0)),
  new Option("--trials <n>", "independent runs; the best is kept").argParser(wholeNumber(1)),
  new Option("--evaluations <n>", "plans that each trial may assess").argParser(wholeNumber(1)),
  numeric("--time-limit <seconds>", "stop after this long (default: 60)"),
  numeric("--target <cost>", "stop once a checked plan costs no more than this"),
  new Option("--parameter <name=value>", "set a parameter of the method; may be repeated").argParser(setting),
  new Option("--no-proof", "end auto with its search, and seek no lower bound"),
];

export const buildOption: Option = new Option("--build <plan>", 'new equipment, such as "2-6x2 3-5"');

/** Those that bear on a verdict or a search, and not on how the grid runs. */
const CRITERIA_ONLY = /^--(max-|budget|limiters|fresh-paths)/;

/** For an analysis of one plan at its peak, under the rules of security. */
export const baseCaseOptions: Option[] = [
  buildOption,
  ...studyOptions.filter((option) => !cascadeOptions.includes(option) && !CRITERIA_ONLY.test(option.flags)),
];

/** For a single solve, under one of these physics. */
export const solveOptions = (physics: Physics[]): Option[] => [
  new Option("--physics <physics>", "the equations that power obeys").choices(physics),
  new Option("--repeat <n>", "solve n times from a flat start, and report the mean time").argParser(
    wholeNumber(1),
  ),
  buildOption,
];

/** `settings`, with each change that was given. */
export function amend<Settings extends object>(settings: Settings, changes: Partial<Settings>): Settings {
  return {
    ...settings,
    ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)),
  };
}

export async function applyFlags(pool: Pool, study: Study, flags: Partial<StudyFlags>): Promise<Study> {
  const reactive = flags.reactive && {
    max_mvar: 1000,
    buses: null,
    ...study.equipment.reactive,
    fixed_cost: flags.reactive[0],
    cost_per_mvar: flags.reactive[1],
  };
  const limiters = flags.limiters && { cost_per_pu: flags.limiters[0], max_pu: flags.limiters[1] };
  const stages = stagesAfter(study.operation.stages, flags);
  const doubts = { deviation: flags.uncertainty, scenarios: flags.scenarios, fresh_paths: flags.freshPaths };
  const uncertainty = Object.values(doubts).some((value) => value !== undefined)
    ? amend(study.operation.uncertainty ?? (await pool.call("default_uncertainty", {})), doubts)
    : undefined;
  return amend(study, {
    physics: flags.physics,
    equipment: amend(study.equipment, { reactive, limiters }),
    operation: amend(study.operation, { dispatch: flags.dispatch, ...stages, uncertainty }),
    economics: amend(study.economics, {
      operating_cost: flags.operatingCost,
      shedding_dollars_per_mwh: flags.sheddingPrice,
    }),
    criteria: amend(await securedBy(pool, study.criteria, flags), {
      max_blackout_mw: flags.maxBlackout,
      max_mean_blackout_mw: flags.maxMeanBlackout,
      max_l_index: flags.maxLIndex,
      max_fault_current_pu: flags.maxFaultCurrent,
      budget: flags.budget,
      voltage_pu: flags.voltage,
    }),
    cascade: amend(study.cascade, cascadeChanges(flags)),
    search: amend(study.search, {
      method: flags.method,
      seed: flags.seed,
      trials: flags.trials,
      evaluations: flags.evaluations,
      time_limit_s: flags.timeLimit,
      target: flags.target,
      parameters: { ...study.search.parameters, ...flags.parameter },
      prove: flags.proof === false ? false : undefined,
    }),
    plan: flags.build === undefined ? undefined : await pool.call("parse_plan", { study, text: flags.build }),
  });
}
