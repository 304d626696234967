import type { JSX } from "preact";
import { useState } from "preact/hooks";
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
import { costBasis, countsPrices } from "../../shared/plan/costs.ts";
import { PlanMenu } from "../../shared/plan/PlanMenu.tsx";
import { navigate } from "../../shared/router.ts";
import { RunNotes } from "../../shared/runs/RunNotes.tsx";
import { headlineOf, runningFor, useShown } from "../../shared/runs/shown.ts";
import { progressOf, startRun } from "../../shared/runs/start.ts";
import { pool } from "../../shared/state/engine.ts";
import { Scope, useRequest } from "../../shared/state/request.ts";
import { NO_PLAN } from "../../shared/state/study.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import { compromiseOf, weightsOf } from "./compromise.ts";
import { Duel } from "./Duel.tsx";
import { FrontierChart } from "./FrontierChart.tsx";
import { FrontierSettings } from "./FrontierSettings.tsx";
import { CellTable, PayoffTable } from "./GridTables.tsx";
import { axesOf, numbered, pointColumns, shownValue } from "./objectives.ts";
import { ParallelChart } from "./ParallelChart.tsx";
import type { Traced } from "./traced.ts";
import { Weights } from "./Weights.tsx";

const ENDINGS: Partial<Record<Ending, string>> = {
  "time-limit": "The time limit cut the search short.",
  stopped: "The search was stopped early.",
};

interface PointsProps extends Traced {
  run: string;
  picked: number;
  onPick(index: number): void;
}

function Points({ run, picked, onPick, ...traced }: PointsProps): JSX.Element {
  const { study: asked, result } = traced;
  const load = (index: number | null): void => {
    if (index !== null) onPick(index);
  };
  const ref = `${run}.${picked + 1}`;
  const axes = axesOf(asked);
  const hasCascades = asked.frontier.objectives.some((objective) => objective.endsWith("blackout"));
  return (
    <>
      {axes.length > 2 && <ParallelChart {...traced} picked={picked} onPick={load} />}
      <FrontierChart study={asked} points={result.points} picked={picked} onPick={load} />
      {!countsPrices(asked) && <p class="note">{costBasis(asked)}</p>}
      <div class="row">
        <PlanMenu of={ref} label={`Use plan ${picked + 1}`} />
        {hasCascades && (
          <Button onClick={() => navigate("cascade", { plan: `${run}.1`, against: ref })}>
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
  const request = useRequest("frontier");
  const open = request.study;
  const shown = useShown("frontier", open);
  const running =
    shown.isAskedFor && shown.run?.status !== "running" ? undefined : runningFor("frontier", open);
  const live = progressOf(running)?.points;
  const result = running ? null : shown.result;
  const [chosen, choose] = useState<{ of: unknown; index: number }>();
  const compromise = result && compromiseOf(result, weightsOf(open, result));
  const picked = (chosen?.of === result ? chosen?.index : compromise) ?? 0;
  const notes = result && [...[ENDINGS[result.ending] ?? []].flat(), ...result.notes];
  const isIdle = !shown.job && !shown.pending && !(result && shown.differences.length === 0);
  const outlook = useAnswer(
    isIdle
      ? (signal) =>
          runWorkflow(pool, "frontier_outlook", { study: { ...open, plan: NO_PLAN } }, { signal }).then(
            describeOutlook,
          )
      : null,
    [open],
  );
  const side = (
    <>
      {result && result.points.length > 1 && <Weights result={result} onMove={() => choose(undefined)} />}
      <FrontierSettings />
    </>
  );
  return (
    <Scope value={request}>
      <ViewHeader
        about={shown.study}
        title={(result && headlineOf(shown)) ?? "What does more money buy?"}
        actions={
          <RunButton onClick={() => startRun("frontier", open)} running={shown.job}>
            Trace the frontier
          </RunButton>
        }
      >
        A <Term name="frontier">frontier</Term> runs from the cheapest plan to the best that money can buy. A
        search finds it, so better plans may exist. {!outlook.pending && outlook.value}
      </ViewHeader>
      <Problems />
      <Workspace side={side}>
        <JobProgress running={shown.job} />
        {!running && <RunNotes shown={shown} />}
        {outlook.error && request.problems.length === 0 && <Callout tone="bad">{outlook.error}</Callout>}
        {notes && notes.length > 0 && <Callout tone="warning">{notes.join(" ")}</Callout>}
        {shown.run && result && result.points.length > 0 ? (
          <Points
            study={shown.study}
            result={result}
            run={shown.run.id}
            picked={picked}
            onPick={(index) => choose({ of: result, index })}
          />
        ) : live?.length ? (
          <FrontierChart study={open} points={live} />
        ) : (
          <Diagram title="The network and its candidates" network={open.network} />
        )}
      </Workspace>
    </Scope>
  );
}
