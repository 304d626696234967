/** What each kind of result says in brief, and the plans in it. */

import type { CheckResult, Comparison, FrontierPoint, PlanResult, Study, SweepPoint } from "#engine/types";
import { withSecurity } from "../../../host/jobs/full.ts";
import { levelsSentence } from "../../../host/levels.ts";
import { methodName } from "../../../host/methods.ts";
import { percent, significant } from "../format.ts";
import type { Changes } from "../state/path.ts";
import type { KeptPlan, Kind, Results, Run } from "./record.ts";

interface Reader<Result> {
  summary?(result: Result): string;
  plans?(result: Result, inputs: Study): KeptPlan[];
  /** The search or the check behind one of its plans, if it keeps that. */
  evidence?(result: Result, key: string): PlanResult | CheckResult | undefined;
}

function planOfSearch({ plan, cost, unchecked }: PlanResult, key = "1", label = ""): KeptPlan[] {
  if (plan && cost) return [{ key, label, plan, cost, verdict: "passes" }];
  return unchecked ? [{ key, label, plan: unchecked.plan, cost: unchecked.cost, verdict: "unchecked" }] : [];
}

export function plansOfPoints(points: FrontierPoint[], verdict: KeptPlan["verdict"], first = 1): KeptPlan[] {
  return points.map(({ plan, cost }, index) => {
    const key = `${first + index}`;
    return { key, label: `plan ${key}`, plan, cost, verdict };
  });
}

/** The engine's own lifetimes, for a study that annualises nothing. */
export const USUAL_ANNUITIES = {
  rate: 0.1,
  circuit_years: 30,
  reactive_years: 30,
  compensation_years: 30,
  storage_years: 15,
  unit_years: 25,
  limiter_years: 30,
};

function annuitiesAt({ rate, circuit_years, storage_years }: SweepPoint, { economics }: Study): Changes {
  const own = { rate, circuit_years, compensation_years: circuit_years, storage_years };
  return { "economics.annualise": { ...(economics.annualise ?? USUAL_ANNUITIES), ...own } };
}

/** The engine's sentence names methods by their codes, and one of those is the word "so". */
export function comparisonSentence({ summary, standings }: Comparison): string {
  return summary.replace(/(?<=^|beats |, )[a-z-]+/g, (word) => {
    const method = standings.find(({ method }) => method === word)?.method;
    return method ? methodName(method) : word;
  });
}

const READERS: { [Own in Kind]: Reader<Results[Own]> } = {
  plan: { plans: (result) => planOfSearch(result), evidence: (result) => result },
  check: {
    plans: ({ plan, cost, status }) => [
      { key: "1", label: "", plan, cost, verdict: status === "feasible" ? "passes" : "fails" },
    ],
    evidence: (result) => result,
  },
  frontier: {
    plans: ({ points, unchecked = [] }) => [
      ...plansOfPoints(points, "passes"),
      ...plansOfPoints(unchecked, "unchecked", points.length + 1),
    ],
  },
  compare: { summary: comparisonSentence },
  sweep: {
    plans: ({ points }, inputs) =>
      points.flatMap((point, index): KeptPlan[] => {
        const { plan, cost, rate, circuit_years } = point;
        const label = `at ${percent(rate, 1)} over ${significant(circuit_years)} years`;
        const changes = annuitiesAt(point, inputs);
        return plan && cost ? [{ key: `${index + 1}`, label, plan, cost, verdict: "passes", changes }] : [];
      }),
  },
  full: {
    summary: ({ levels }) => levelsSentence(levels) || "No plan was reached.",
    plans: ({ levels }, inputs) =>
      levels.flatMap(({ name, security, result }) =>
        planOfSearch(result, name, name).map((plan) => ({
          ...plan,
          changes: { criteria: withSecurity(inputs, security).criteria },
        })),
      ),
    evidence: ({ levels }, key) => levels.find(({ name }) => name === key)?.result,
  },
  risk: {},
  contingencies: {},
  fresh_paths: {},
};

/** What a run's record holds of its result. */
export function findingsOf<Own extends Kind>(
  kind: Own,
  result: Results[Own],
  inputs: Study,
): Pick<Run, "summary" | "plans" | "hasResult"> {
  const { summary, plans } = READERS[kind];
  return {
    summary: summary?.(result) ?? ("summary" in result ? String(result.summary) : ""),
    plans: plans?.(result, inputs) ?? [],
    hasResult: true,
  };
}

export function keepsEvidence(kind: Kind): boolean {
  return READERS[kind].evidence !== undefined;
}

export function evidenceIn<Own extends Kind>(
  kind: Own,
  result: Results[Own],
  key: string,
): PlanResult | CheckResult | undefined {
  return READERS[kind].evidence?.(result, key);
}
