import type { JSX } from "preact";
import type { CellChoice, Ending } from "#engine/types";
import { runWorkflow } from "../../../host/driver.ts";
import { describeOutlook } from "../../../host/jobs/frontier.ts";
import {
  Button,
  Callout,
  JobProgress,
  Problems,
  RunButton,
  Table,
  Term,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { navigate } from "../../shared/router.ts";
import { pool } from "../../shared/state/engine.ts";
import {
  frontier,
  livePoints,
  stillAnswers,
  type Traced,
  traceFrontier,
} from "../../shared/state/frontier.ts";
import { problems } from "../../shared/state/problems.ts";
import { setField, study } from "../../shared/state/study.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import { compromiseOf, weightsOf } from "./compromise.ts";
import { Duel } from "./Duel.tsx";
import { FrontierChart } from "./FrontierChart.tsx";
import { FrontierSettings } from "./FrontierSettings.tsx";
import { CellTable, PayoffTable } from "./GridTables.tsx";
import { axesOf, numbered, pointColumns, shownValue } from "./objectives.ts";
import { ParallelChart } from "./ParallelChart.tsx";
import { Weights } from "./Weights.tsx";

const ENDINGS: Partial<Record<Ending, string>> = {
  "time-limit": "The time limit cut the search short.",
  stopped: "The search was stopped early.",
};

function Points(traced: Traced): JSX.Element {
  const { study: asked, result } = traced;
  const loaded = result.points.findIndex(({ plan }) => plan === study.value.plan);
  const picked = loaded >= 0 ? loaded : (compromiseOf(result, weightsOf(study.value, result)) ?? 0);
  const load = (index: number | null): void => {
    const point = result.points[index ?? -1];
    if (point) setField("plan", point.plan);
  };
  const open = (view: string, params = {}): void => {
    load(picked);
    navigate(view, params);
  };
  const axes = axesOf(asked);
  const hasCascades = asked.frontier.objectives.some((objective) => objective.endsWith("blackout"));
  return (
    <>
      {axes.length > 2 && <ParallelChart {...traced} picked={picked} onPick={load} />}
      <FrontierChart study={asked} points={result.points} picked={picked} onPick={load} />
      <div class="row">
        <Button onClick={() => open("hand")}>Open plan {picked + 1}</Button>
        {hasCascades && (
          <Button onClick={() => open("cascade", { plan: "frontier-1", against: `frontier-${picked + 1}` })}>
            Try other triggers
          </Button>
        )}
      </div>
      {hasCascades ? (
        <Duel {...traced} picked={picked} />
      ) : (
        <Diagram title={`Plan ${picked + 1}`} network={asked.network} plan={result.points[picked]?.plan} />
      )}
      {result.budgets.length > 0 && (
        <div class="card">
          <Table
            title="The best plan for each budget"
            rows={result.budgets}
            columns={[
              { label: "Budget", unit: axes[0]?.unit, value: ({ limits }) => limits[0] ?? null },
              { label: "Plan", decimals: 0, value: ({ point }) => (point === null ? null : point + 1) },
              ...axes.map((axis) => ({
                ...axis,
                value: ({ point }: CellChoice) => {
                  const found = result.points[point ?? -1];
                  return found ? shownValue(found, axis) : null;
                },
              })),
            ]}
            onPick={({ point }) => load(point)}
            isPicked={({ point }) => point === picked}
          />
        </div>
      )}
      <div class="card">
        <Table
          title="Plans on the frontier"
          rows={numbered(result.points)}
          columns={pointColumns(axes, asked.network)}
          onPick={({ index }) => load(index)}
          isPicked={({ index }) => index === picked}
        />
      </div>
      {axes.length > 2 && <PayoffTable {...traced} picked={picked} onPick={load} />}
      {axes.length > 2 && <CellTable {...traced} picked={picked} onPick={load} />}
    </>
  );
}

export default function FrontierView(): JSX.Element {
  const [open, live] = [study.value, livePoints.value];
  const traced = live ? null : frontier.value;
  const notes = traced && [
    ...(stillAnswers(traced, open) ? [] : ["The study has changed since this frontier was traced."]),
    ...[ENDINGS[traced.result.ending] ?? []].flat(),
    ...traced.result.notes,
  ];
  const isIdle = !live && !(traced && stillAnswers(traced, open));
  const outlook = useAnswer(
    isIdle
      ? (signal) => runWorkflow(pool, "frontier_outlook", { study: open }, { signal }).then(describeOutlook)
      : null,
    [open],
  );
  const side = (
    <>
      {traced && traced.result.points.length > 1 && <Weights result={traced.result} />}
      <FrontierSettings />
    </>
  );
  return (
    <>
      <ViewHeader
        title={traced?.result.summary ?? "What does more money buy?"}
        actions={<RunButton onClick={traceFrontier}>Trace the frontier</RunButton>}
      >
        A <Term name="frontier">frontier</Term> runs from the cheapest plan to the best that money can buy. A
        search finds it, so better plans may exist. {!outlook.pending && outlook.value}
      </ViewHeader>
      <Problems />
      <Workspace side={side}>
        <JobProgress />
        {outlook.error && problems.value.length === 0 && <Callout tone="bad">{outlook.error}</Callout>}
        {notes && notes.length > 0 && <Callout tone="warning">{notes.join(" ")}</Callout>}
        {traced && traced.result.points.length > 0 ? (
          <Points {...traced} />
        ) : live?.length ? (
          <FrontierChart study={open} points={live} />
        ) : (
          <Diagram title="The network and its candidates" network={open.network} />
        )}
      </Workspace>
    </>
  );
}
