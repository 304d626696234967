/** A run as it is kept: what was asked, how far it got, and what it found. No other run changes it. */

import type {
  CheckResult,
  CompareResult,
  Cost,
  FrontierResult,
  FullResult,
  Plan,
  PlanResult,
  RiskResult,
  Robustness,
  Study,
  SweepResult,
  TrialResult,
} from "#engine/types";
import type { ContingenciesResult } from "../../../host/jobs/contingencies.ts";
import type { Changes } from "../state/path.ts";

/** By the name of the engine's workflow, or of the host's job. */
export interface Results {
  plan: PlanResult;
  check: CheckResult;
  frontier: FrontierResult;
  compare: CompareResult;
  sweep: SweepResult;
  full: FullResult;
  risk: RiskResult;
  fresh_paths: Robustness;
  contingencies: ContingenciesResult;
}

export type Kind = keyof Results;

/** `stopped` by the user, or `interrupted` by the closing of its tab. Either may have a result. */
export type Status = "running" | "finished" | "stopped" | "interrupted" | "failed";

/** One of the plans that a run found or checked. */
export interface KeptPlan {
  /** Unique within its run. */
  key: string;
  /** Tells it from the run's other plans, such as "L2". Empty if there are none. */
  label: string;
  plan: Plan;
  cost: Cost;
  verdict: "passes" | "fails" | "unchecked";
  /** Where the study that it was planned for departs from the run's inputs. */
  changes?: Changes;
}

/** All of a run but its result, which is large and is fetched when it is shown. */
export interface Run<Own extends Kind = Kind> {
  id: string;
  /** The id of its study. */
  study: string;
  kind: Own;
  /** Counts the study's runs of this kind. */
  number: number;
  /** Empty until the user names it. */
  name: string;
  pinned: boolean;
  /** For a run on a given plan: what that plan was called. */
  about: string;
  inputs: Study;
  status: Status;
  /** Its answer, why it failed, or how far it has got. */
  summary: string;
  fraction?: number | undefined;
  plans: KeptPlan[];
  hasResult: boolean;
  /** Whether its journal is kept, so that it can be carried on. */
  resumable: boolean;
  startedAt: number;
  savedAt: number;
  elapsedMs: number;
  /** The build of the engine that ran it. */
  build: string;
  /** Whether it came in a file, which anyone may have edited. */
  imported?: boolean;
}

export interface Outcome<Own extends Kind = Kind> {
  /** Null for a search that version 1 of the database saved in mid-course. */
  result: Results[Own] | null;
  /** Every trial of a search. Its result keeps the winner's curve alone. */
  trials?: TrialResult[] | undefined;
}

interface KindEntry {
  label: string;
  doing: string;
  /** The path of the view that starts it. */
  view: string;
}

export const KINDS: Record<Kind, KindEntry> = {
  plan: { label: "Search", doing: "Finding a plan", view: "plan" },
  check: { label: "Check", doing: "Checking the plan", view: "check" },
  frontier: { label: "Frontier", doing: "Tracing the frontier", view: "frontier" },
  compare: { label: "Comparison", doing: "Comparing methods", view: "compare" },
  sweep: { label: "Sweep", doing: "Sweeping", view: "sweep" },
  full: { label: "Full study", doing: "Running the full study", view: "full" },
  risk: { label: "Cascade risk", doing: "Running every trigger", view: "cascade" },
  fresh_paths: { label: "Fresh paths", doing: "Testing on fresh paths", view: "plan" },
  contingencies: { label: "Contingency report", doing: "Solving every contingency", view: "contingencies" },
};

/** The kinds that work on a given plan. The rest search for their own. */
export const ON_A_PLAN: Kind[] = ["check", "risk", "fresh_paths", "contingencies"];

export function titleOf({ name, kind, number }: Pick<Run, "name" | "kind" | "number">): string {
  return name || `${KINDS[kind].label} ${number}`;
}

/** A run that has only just begun. */
export function newRun<Own extends Kind>(
  given: Pick<Run<Own>, "id" | "study" | "kind" | "inputs" | "build"> & Partial<Run<Own>>,
): Run<Own> {
  const now = Date.now();
  return {
    number: 1,
    name: "",
    pinned: false,
    about: "",
    status: "running",
    summary: "",
    plans: [],
    hasResult: false,
    resumable: false,
    startedAt: now,
    savedAt: now,
    elapsedMs: 0,
    ...given,
  };
}
