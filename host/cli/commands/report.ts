import { Option } from "commander";
import { reportHtml } from "../../../www/shared/report/report.tsx";
import { buildsNothing } from "../../format.ts";
import { withPositions } from "../../jobs/layout.ts";
import type { CaseCommand } from "../command.ts";
import { buildOption, searchOptions, studyOptions } from "../flags.ts";
import { checkPlan, findPlan } from "../planning.ts";
import { paragraphs } from "../text.ts";
import { writeAtomically } from "../write.ts";

export default {
  name: "report",
  summary: "write a printable HTML report of the study's plan, searching for one if it has none",
  options: [
    new Option("--out <file>", "the file to write").makeOptionMandatory(),
    buildOption,
    ...studyOptions,
    ...searchOptions,
  ],
  async answer(study, context) {
    const {
      pool,
      flags: { out = "", build },
    } = context;
    const isGiven = build !== undefined || !buildsNothing(study.plan);
    const outcome = await (isGiven ? checkPlan(study, context) : findPlan(study, context));
    const bill = outcome.plan
      ? await pool.call("bill", { study: { ...study, plan: outcome.plan } })
      : undefined;
    const assumptions = await pool.call("assumptions", { study });
    await writeAtomically(
      out,
      reportHtml({ ...(await withPositions(pool, study)), assumptions }, outcome, { bill }),
    );
    const { status, summary } = outcome;
    return {
      json: { status, summary, file: out },
      text: paragraphs(summary, `The report is in ${out}.`),
      solved: status === "feasible" || status === "optimal",
    };
  },
} satisfies CaseCommand<{ out: string; build: string }>;
