import { buildsNothing, figure } from "../../format.ts";
import { explainPlan, type Reason } from "../../jobs/explain.ts";
import type { CaseCommand } from "../command.ts";
import { buildOption, studyOptions } from "../flags.ts";
import { findPlan } from "../planning.ts";
import { paragraphs, table } from "../text.ts";

function rowOf({ item, sentence }: Reason, staged: boolean): string[] {
  return [item.what, item.where, item.size, ...(staged ? [`${item.stage + 1}`] : []), sentence];
}

export default {
  name: "explain",
  summary: "say what breaks without each item of a plan; with no plan given, find one first",
  options: [buildOption, ...studyOptions],
  async answer(study, context) {
    const { pool, signal, progress } = context;
    const found = buildsNothing(study.plan) ? await findPlan(study, context) : null;
    if (found && !found.plan) {
      return {
        json: { status: found.status, summary: found.summary, unchecked: found.unchecked, reasons: [] },
        text: found.summary,
        solved: false,
      };
    }
    const onProgress = (share: number): void => progress(`Explaining: ${figure(share * 100, 0)}%`);
    const planned = { ...study, plan: found?.plan ?? study.plan };
    const { check, reasons } = await explainPlan(pool, planned, { signal, onProgress });
    const { status, summary, cost, plan } = check;
    const staged = study.operation.stages.length > 1;
    const header = ["Build", "Where", "Size", ...(staged ? ["Stage"] : []), "With one fewer"];
    return {
      json: {
        status,
        summary,
        cost,
        plan,
        reasons: reasons.map(({ state, ...reason }) => ({ ...reason, state: state?.label ?? null })),
      },
      text: paragraphs(
        summary,
        table(
          header,
          reasons.map((reason) => rowOf(reason, staged)),
        ),
        status === "violated" && "Only a plan that passes its check can be explained.",
      ),
      solved: status === "feasible",
    };
  },
} satisfies CaseCommand;
