import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { planText } from "../../../host/format.ts";
import { Callout, JobProgress, ViewHeader } from "../../shared/components/index.ts";
import { Lazy } from "../../shared/components/Lazy.tsx";
import { when } from "../../shared/format.ts";
import { registered } from "../../shared/registry.ts";
import { href } from "../../shared/router.ts";
import { CarryOn, StatusBadges } from "../../shared/runs/RunNotes.tsx";
import { titleOf } from "../../shared/runs/record.ts";
import { dressed } from "../../shared/runs/shown.ts";
import { jobOf } from "../../shared/runs/start.ts";
import { outcomeOf, runs } from "../../shared/runs/store.ts";
import { study } from "../../shared/state/study.ts";
import { Currency } from "./RunEntry.tsx";

/** A run that has no view of its own. */
export function RunPage({ id }: { id: string }): JSX.Element {
  const run = runs.value.find((run) => run.id === id);
  const outcome = outcomeOf(run);
  const inputs = useMemo(() => run && dressed(run.inputs, study.value), [run?.inputs, study.value]);
  const back = <a href={href("history")}>All runs</a>;
  if (!run || !inputs)
    return <ViewHeader title="This study has no such run.">It may have been deleted. {back}</ViewHeader>;
  const page = registered("runPages").find(({ kind }) => kind === run.kind);
  return (
    <div class="stack" aria-busy={outcome === undefined}>
      <ViewHeader about={inputs} title={run.summary || titleOf(run)} actions={<CarryOn run={run} />}>
        <StatusBadges run={run} /> {titleOf(run)}, {when(run.startedAt)}. {run.about && `${run.about}: `}
        {planText(inputs.plan, inputs.network) || "nothing is built"}. {back}
      </ViewHeader>
      <JobProgress running={jobOf(run)} />
      <Callout>
        <Currency run={run} />
      </Callout>
      {page && outcome?.result && <Lazy key={id} load={page.load} props={{ study: inputs, outcome }} />}
    </div>
  );
}
