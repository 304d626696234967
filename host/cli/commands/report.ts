import { Option } from "commander";
import { reportHtml } from "../../../www/shared/report/report.tsx";
import { messageOf } from "../../errors.ts";
import { buildsNothing } from "../../format.ts";
import { runContingencies } from "../../jobs/contingencies.ts";
import { withPositions } from "../../jobs/layout.ts";
import { hasContingencies } from "../../security.ts";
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
      signal,
      flags: { out = "", build },
    } = context;
    const isGiven = build !== undefined || !buildsNothing(study.plan);
    const outcome = await (isGiven ? checkPlan(study, context) : findPlan(study, context));
    const assumptions = await pool.call("assumptions", { study });
    const planned = outcome.plan && { ...study, plan: outcome.plan };
    const bill = planned ? await pool.call("bill", { study: planned }) : undefined;
    const inForce = await pool.call("rules_in_force", { criteria: study.criteria });
    const contingencies =
      planned && hasContingencies(study.criteria)
        ? await runContingencies(pool, planned, { signal }).catch(messageOf)
        : undefined;
    await writeAtomically(
      out,
      reportHtml({ ...(await withPositions(pool, study)), assumptions }, outcome, {
        bill,
        inForce,
        contingencies,
      }),
    );
    const { status, summary } = outcome;
    return {
      json: { status, summary, file: out },
      text: paragraphs(summary, `The report is in ${out}.`),
      solved: status === "feasible" || status === "optimal",
    };
  },
} satisfies CaseCommand<{ out: string; build: string }>;
