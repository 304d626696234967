import type { Ending, PlanResult } from "#engine/types";
import { duration, figure } from "../../format.ts";
import { type PlanProgress, runPlan } from "../../jobs/plan.ts";
import type { CaseCommand } from "../command.ts";
import { methodsHelp, searchOptions, studyOptions } from "../flags.ts";
import { testPlan } from "../fresh-paths.ts";
import { describeCheck, paragraphs } from "../text.ts";

const PHASES: Record<PlanProgress["phase"], string> = {
  search: "Searching",
  proof: "Proving",
  check: "Checking",
};

const ENDINGS: Record<Ending, string> = {
  finished: "",
  target: " It met the target.",
  "time-limit": " The time limit cut it short.",
  stopped: " It was stopped.",
};

function describeProgress({ phase, best, lowerBound, evaluations, elapsedMs }: PlanProgress): string {
  const cost = best ? `best ${figure(best.cost.total, 3)}` : "no feasible plan yet";
  const bound = lowerBound === null ? "" : `, bound ${figure(lowerBound, 3)}`;
  return `${PHASES[phase]}: ${cost}${bound}, ${figure(evaluations)} plans assessed, ${duration(elapsedMs)}`;
}

function describeRun(result: PlanResult): string {
  const effort = `${figure(result.evaluations)} plans in ${duration(result.elapsed_ms)}`;
  const unsolved = result.unsolved > 0 ? ` Solves that did not converge: ${result.unsolved}.` : "";
  return `Status: ${result.status}. The method ${result.method}, seed ${result.seed}, assessed ${effort}.${ENDINGS[result.ending]}${unsolved}`;
}

export default {
  name: "plan",
  summary: "find the cheapest plan that meets the study's criteria",
  epilogue: methodsHelp,
  options: [...studyOptions, ...searchOptions],
  async answer(study, context) {
    const { pool, signal, progress } = context;
    const result = await runPlan(pool, study, {
      signal,
      onProgress: (now) => progress(describeProgress(now)),
    });
    const details = result.plan && result.check && describeCheck(study, result.check);
    const tested = await testPlan(study, result.plan, context);
    return {
      json: { ...result, fresh_paths: tested ?? undefined },
      text: paragraphs(
        result.summary,
        details,
        tested?.summary,
        result.notes.join("\n"),
        describeRun(result),
      ),
      solved: result.plan !== null,
    };
  },
} satisfies CaseCommand;
