import type { Ending, PlanResult } from "#engine/types";
import { duration, figure } from "../../format.ts";
import type { CaseCommand } from "../command.ts";
import { methodsHelp, searchOptions, studyOptions } from "../flags.ts";
import { findPlan } from "../planning.ts";
import { describeCheck, describePlan, paragraphs } from "../text.ts";

const ENDINGS: Record<Ending, string> = {
  finished: "",
  target: " It met the target.",
  "time-limit": " The time limit cut it short.",
  stopped: " It was stopped.",
};

function describeRun(result: PlanResult): string {
  const effort = `${figure(result.evaluations)} plans in ${duration(result.elapsed_ms)}`;
  const unsolved = result.unsolved > 0 ? ` Solves that did not converge: ${result.unsolved}.` : "";
  return `Status: ${result.unchecked ? "unchecked" : result.status}. The method ${result.method}, seed ${result.seed}, assessed ${effort}.${ENDINGS[result.ending]}${unsolved}`;
}

export default {
  name: "plan",
  summary: "find the cheapest plan that meets the study's criteria",
  epilogue: methodsHelp,
  options: [...studyOptions, ...searchOptions],
  async answer(study, context) {
    const result = await findPlan(study, context, { freshPaths: true });
    const details = result.plan && result.check && describeCheck(study, result.check);
    return {
      json: result,
      text: paragraphs(
        result.summary,
        details,
        result.unchecked && describePlan(study, result.unchecked.plan, "Build (unchecked)"),
        result.fresh_paths?.summary,
        result.notes.join("\n"),
        describeRun(result),
      ),
      solved: result.plan !== null,
    };
  },
} satisfies CaseCommand;
