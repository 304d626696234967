import { signal } from "@preact/signals";
import type { JSX } from "preact";
import type { Comparison, Study } from "#engine/types";
import { runWorkflow } from "../../../host/driver.ts";
import { describeCompareProgress } from "../../../host/jobs/compare.ts";
import { ComparisonFigures } from "../../shared/charts/ComparisonFigures.tsx";
import {
  Callout,
  JobProgress,
  Problems,
  RunButton,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { pool } from "../../shared/state/engine.ts";
import { runJob } from "../../shared/state/job.ts";
import { asksTheSame, opening, study } from "../../shared/state/study.ts";
import { CompareFields } from "./CompareFields.tsx";

/** Kept while the user looks at other views. */
const last = signal<{ study: Study; comparison: Comparison; opening: number } | null>(null);

async function compare(): Promise<void> {
  const asked = { study: study.peek(), opening: opening.peek() };
  const comparison = await runJob("Comparing methods", ({ signal, report }) =>
    runWorkflow(
      pool,
      "compare",
      { study: asked.study },
      {
        signal,
        onProgress: (now) => report({ detail: describeCompareProgress(now), fraction: now.done / now.total }),
      },
    ),
  );
  if (comparison) last.value = { ...asked, comparison };
}

export default function CompareView(): JSX.Element {
  const shown = last.value?.opening === opening.value ? last.value : null;
  const stale =
    shown && !(asksTheSame(shown.study, study.value) && shown.study.compare === study.value.compare);
  return (
    <div class="stack">
      <ViewHeader
        title={shown?.comparison.summary ?? "Which search method does best?"}
        actions={<RunButton onClick={compare}>Compare</RunButton>}
      >
        Each method plans {study.value.name} several times, on the same seeds and the same budget. Every plan
        is checked in full.
      </ViewHeader>
      <JobProgress />
      <Workspace side={<CompareFields />}>
        <Problems />
        {stale && <Callout tone="warning">The study has changed since this comparison.</Callout>}
        {shown ? (
          <ComparisonFigures study={shown.study} comparison={shown.comparison} />
        ) : (
          <Callout>
            A search is random, so one run proves little. Press Compare to see each method's best, worst and
            mean cost, how fast it converges, and whether the differences are more than chance.
          </Callout>
        )}
      </Workspace>
    </div>
  );
}
