import type { JSX } from "preact";
import { ComparisonFigures } from "../../shared/charts/ComparisonFigures.tsx";
import {
  Callout,
  JobProgress,
  Problems,
  RunButton,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { RunNotes } from "../../shared/runs/RunNotes.tsx";
import { headlineOf, useShown } from "../../shared/runs/shown.ts";
import { startRun } from "../../shared/runs/start.ts";
import { Scope, useRequest } from "../../shared/state/request.ts";
import { CompareFields } from "./CompareFields.tsx";

export default function CompareView(): JSX.Element {
  const request = useRequest("compare");
  const shown = useShown("compare", request.study);
  return (
    <Scope value={request}>
      <ViewHeader
        about={shown.study}
        title={headlineOf(shown) ?? "Which search method does best?"}
        actions={
          <RunButton onClick={() => startRun("compare", request.study)} running={shown.job}>
            Compare
          </RunButton>
        }
      >
        Each method plans {request.study.name} several times, on the same seeds and the same budget. Every
        plan is checked in full.
      </ViewHeader>
      <JobProgress running={shown.job} />
      <Workspace side={<CompareFields />}>
        <Problems />
        <RunNotes shown={shown} />
        {shown.result ? (
          <ComparisonFigures study={shown.study} comparison={shown.result} />
        ) : (
          <Callout>
            A search is random, so one run proves little. Press Compare to see each method's best, worst and
            mean cost, how fast it converges, and whether the differences are more than chance.
          </Callout>
        )}
      </Workspace>
    </Scope>
  );
}
