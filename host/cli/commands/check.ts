import type { CaseCommand } from "../command.ts";
import { buildOption, studyOptions } from "../flags.ts";
import { checkPlan } from "../planning.ts";
import { describeCheck, paragraphs } from "../text.ts";

export default {
  name: "check",
  summary: "check a plan in every state",
  options: [buildOption, ...studyOptions],
  async answer(study, context) {
    const check = await checkPlan(study, context);
    return {
      json: check,
      text: paragraphs(check.summary, describeCheck(study, check)),
      solved: check.status === "feasible",
    };
  },
} satisfies CaseCommand;
