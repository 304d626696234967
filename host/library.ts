/**
 * Gridwright as a library for Node. Results are what the command line prints under `--json`, and
 * settings are its flags in camel case. Workers start when needed and end by themselves.
 */

import type {
  CascadeResult,
  CheckResult,
  ChosenDays,
  ContingencyList,
  Exported,
  ExportFormat,
  FlowResult,
  NamedContingency,
  OpfResult,
  Plan,
  PlanProgress,
  PlanResult,
  Study,
} from "#engine/types";
import { searchOptions, studyOptions } from "./cli/flags.ts";
import { solveFlow } from "./cli/flow.ts";
import { type CaseFlags, changeStudy, openCase, readBytes, readList } from "./cli/open.ts";
import { hasSecurityFlags } from "./cli/security-flags.ts";
import { type JobOptions, runWorkflow } from "./driver.ts";
import { InputError } from "./errors.ts";
import { type ContingenciesResult, reportContingencies } from "./jobs/contingencies.ts";
import { withoutPlan } from "./jobs/opf.ts";
import { runPlan } from "./jobs/plan.ts";
import { runTransfer, type Transfers } from "./jobs/transfer.ts";
import { openPool } from "./node/pool.ts";
import type { Pool } from "./pool.ts";

export type * from "#engine/types";
export { InputError, Stopped, WorkerError } from "./errors.ts";
export type { ContingenciesResult, ContingencyPair } from "./jobs/contingencies.ts";
export type { Transfers } from "./jobs/transfer.ts";

/** Changes to a study, such as `{ security: "circuit", seed: 7 }`. */
export interface Settings extends Partial<Omit<CaseFlags, "build">> {
  /** New equipment: a plan that `plan` returned, or text such as `2-6x2 3-5`. */
  build?: Plan | string;
}

/** Workers outlive a call by this long, so that a run of calls shares them and a script still ends. */
const LINGER_MS = 100;

let shared: Promise<Pool> | undefined;
let callers = 0;
let closing: ReturnType<typeof setTimeout> | undefined;

function closeIdlePool(): void {
  shared?.then((pool) => pool.close()).catch(() => {});
  shared = undefined;
}

async function withPool<Result>(work: (pool: Pool) => Promise<Result>): Promise<Result> {
  clearTimeout(closing);
  callers++;
  shared ??= openPool();
  try {
    return await work(await shared);
  } finally {
    if (--callers === 0) closing = setTimeout(closeIdlePool, LINGER_MS);
  }
}

const SETTINGS = [...studyOptions, ...searchOptions].map((option) => option.attributeName());

function revised(pool: Pool, study: Study, { build, ...flags }: Settings): Promise<Study> {
  const unknown = Object.keys(flags).find((name) => !SETTINGS.includes(name));
  if (unknown)
    throw new InputError(
      `There is no setting "${unknown}". The settings are: build, ${SETTINGS.join(", ")}.`,
    );
  return typeof build === "string"
    ? changeStudy(pool, study, { ...flags, build })
    : changeStudy(pool, { ...study, plan: build ?? study.plan }, flags);
}

/** A result, with all that was assumed or left out and can change it. */
export type WithAssumptions<Result> = Result & { assumptions: string[] };

function answer<Result extends object>(
  study: Study,
  settings: Settings,
  work: (pool: Pool, study: Study) => Promise<Result>,
): Promise<WithAssumptions<Result>> {
  return withPool(async (pool) => {
    const subject = await revised(pool, study, settings);
    const assumptions = await pool.call("assumptions", { study: subject });
    return { ...(await work(pool, subject)), assumptions };
  });
}

/** Opens a built-in case or study, a file of any supported format, a share link, or a file's bytes. */
export function load(source: string | Uint8Array, settings: Settings = {}): Promise<Study> {
  return withPool(async (pool) => {
    const { study } = await (typeof source === "string"
      ? openCase(pool, source)
      : pool.call("open", { name: "input" }, { files: [source] }));
    return revised(pool, study, settings);
  });
}

/** Reads a table, a `contab` or a `.con` file. An element that the study does not have is an error that names its line. */
export function readContingencies(study: Study, source: string | Uint8Array): Promise<ContingencyList> {
  return withPool((pool) => readList(pool, study, source));
}

/** A list of contingencies as CSV text. */
export function writeContingencies(contingencies: NamedContingency[]): Promise<string> {
  return withPool((pool) => pool.call("write_contingencies", { contingencies }));
}

/** Solves a power flow with the study's plan built. One that diverges is a `status`, not an error. */
export function flow(
  study: Study,
  { qLimits, outages, ...settings }: Settings & { qLimits?: boolean; outages?: "circuit" | "corridor" } = {},
): Promise<WithAssumptions<FlowResult>> {
  return answer(study, settings, (pool, study) => solveFlow(pool, study, { ...settings, qLimits, outages }));
}

/** Finds the cheapest dispatch with the plan built, and its prices. `compare` adds the same without the plan. */
export function opf(
  study: Study,
  { compare, ...settings }: Settings & { compare?: boolean } = {},
): Promise<WithAssumptions<OpfResult & { without_plan?: OpfResult }>> {
  return answer(study, settings, async (pool, subject) => {
    const secure = hasSecurityFlags(settings) || undefined;
    const result = await pool.call("opf", { study: subject, secure });
    return compare
      ? { ...result, without_plan: await pool.call("opf", { study: withoutPlan(subject), secure }) }
      : result;
  });
}

/** Finds the cheapest plan. Aborting `signal` answers with the best plan so far. */
export function plan(
  study: Study,
  { signal, stopWaitMs, onProgress, onNotice, ...settings }: Settings & JobOptions<PlanProgress> = {},
): Promise<WithAssumptions<PlanResult>> {
  return answer(study, settings, (pool, study) =>
    runPlan(pool, study, { signal, stopWaitMs, onProgress, onNotice }),
  );
}

/** Checks a plan in every state that the study names. */
export function check(study: Study, settings: Settings = {}): Promise<WithAssumptions<CheckResult>> {
  return answer(study, settings, (pool, study) => runWorkflow(pool, "check", { study }));
}

/** Ranks the contingencies by severity, for today's grid beside the planned one. */
export function contingencies(
  study: Study,
  settings: Settings = {},
): Promise<WithAssumptions<ContingenciesResult>> {
  return answer(study, settings, async (pool, study) => (await reportContingencies(pool, study)).result);
}

/** How much more power can go between two sides, each some bus numbers or text such as `1,2` or `area:3`. */
export function transfer(
  study: Study,
  from: string | number[],
  to: string | number[],
  settings: Settings = {},
): Promise<WithAssumptions<Transfers>> {
  return answer(study, settings, (pool, study) =>
    runTransfer(pool, study, { from: String(from), to: String(to) }),
  );
}

/** Follows the cascade that losing some elements starts, such as `9-12,12-13` or `unit:3`. */
export function cascade(
  study: Study,
  trip: string,
  settings: Settings = {},
): Promise<WithAssumptions<CascadeResult>> {
  return answer(study, settings, (pool, study) =>
    pool.call("cascade", { study: { ...study, cascade: { ...study.cascade, trip } } }),
  );
}

/** The files of a format, with the study's growth applied and its plan built. Nothing is written to disk. */
export function convert(study: Study, format: ExportFormat, settings: Settings = {}): Promise<Exported> {
  return withPool(async (pool) =>
    pool.call("export", { study: await revised(pool, study, settings), format, name: "network" }),
  );
}

/** How to read a table of hours: the flags of `periods`. */
export interface HourlySettings {
  days?: number;
  loadColumn?: string | string[];
  windColumn?: string | string[];
  fillGaps?: boolean;
}

/** Chooses representative days, for `study.operation.days`, from a file of hours or its bytes. */
export function periods(
  source: string | Uint8Array,
  { days = 4, loadColumn = [], windColumn = [], fillGaps = false }: HourlySettings = {},
): Promise<ChosenDays> {
  const choice = {
    load_columns: [loadColumn].flat(),
    wind_columns: [windColumn].flat(),
    fill_gaps: fillGaps,
  };
  return withPool(async (pool) => {
    const [name, file] = typeof source === "string" ? [source, await readBytes(source)] : ["input", source];
    return pool.call("periods", { name, days, shape: "winter-weekday", wind: {}, choice }, { files: [file] });
  });
}
