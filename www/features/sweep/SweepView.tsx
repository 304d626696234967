import type { JSX } from "preact";
import { useState } from "preact/hooks";
import {
  Button,
  Card,
  JobProgress,
  ListField,
  NumberField,
  Problems,
  RunButton,
  Table,
  Term,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { OwnSettings } from "../../shared/components/OwnSettings.tsx";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { percent, significant } from "../../shared/format.ts";
import { PlanMenu } from "../../shared/plan/PlanMenu.tsx";
import { RunNotes } from "../../shared/runs/RunNotes.tsx";
import { headlineOf, useShown } from "../../shared/runs/shown.ts";
import { startRun } from "../../shared/runs/start.ts";
import { Scope, useRequest, useScope } from "../../shared/state/request.ts";
import { columnsOf, SweepChart } from "./SweepChart.tsx";

function Settings(): JSX.Element {
  const { study, set } = useScope();
  const { lifetimes } = study.sweep;
  const longer = lifetimes.slice(-1).map((last) => ({ ...last, circuit_years: last.circuit_years + 10 }));
  return (
    <Card title="What to try">
      <div class="fields">
        <ListField label="Discount rates" term="discount-rate" unit="%" scale={100} path="sweep.rates" />
        {lifetimes.map((_, index) => (
          <div key={index} class="pair">
            <NumberField label="Circuits last" unit="years" path={`sweep.lifetimes.${index}.circuit_years`} />
            <NumberField label="Storage lasts" unit="years" path={`sweep.lifetimes.${index}.storage_years`} />
          </div>
        ))}
        <div class="row">
          <Button icon="plus" onClick={() => set({ "sweep.lifetimes": [...lifetimes, ...longer] })}>
            Add lifetimes
          </Button>
          <Button
            disabled={lifetimes.length < 2}
            onClick={() => set({ "sweep.lifetimes": lifetimes.slice(0, -1) })}
          >
            Remove the last
          </Button>
        </div>
        <NumberField
          label="Time limit for each"
          unit="s"
          optional
          placeholder="60"
          path="search.time_limit_s"
        />
      </div>
      <OwnSettings />
    </Card>
  );
}

export default function SweepView(): JSX.Element {
  const request = useRequest("sweep");
  const shown = useShown("sweep", request.study);
  const { study, result } = shown;
  const [picked, pick] = useState(0);
  const point = result?.points[picked] ?? result?.points[0];
  const title = point
    ? `The plan at ${percent(point.rate, 1)}, with circuits that last ${significant(point.circuit_years)} years`
    : "The grid as it stands";
  return (
    <Scope value={request}>
      <ViewHeader
        about={shown.study}
        title={headlineOf(shown) ?? "Does the plan depend on the cost of money?"}
        actions={
          <RunButton onClick={() => startRun("sweep", request.study)} running={shown.job}>
            Run the sweep
          </RunButton>
        }
      >
        The study is planned once for each rate and pair of lifetimes, at its{" "}
        <Term name="annualised">annualised cost</Term>.
        {result?.ending === "stopped" && " It was cut short, so some points may be missing."}
        {result?.ending === "time-limit" && " Time ran out for a search, so another run may differ."}
      </ViewHeader>
      <JobProgress running={shown.job} />
      <Problems />
      <Workspace side={<Settings />}>
        <RunNotes shown={shown} />
        {result && <SweepChart study={study} points={result.points} />}
        {result && (
          <div class="card">
            <Table
              title="The plan at each point"
              rows={result.points}
              columns={columnsOf(study)}
              onPick={(row) => pick(result.points.indexOf(row))}
              isPicked={(row) => row === point}
            />
          </div>
        )}
        <Diagram title={title} network={study.network} plan={point?.plan} candidates={!point}>
          {point && <PlanMenu of={`${shown.run?.id}.${(result?.points.indexOf(point) ?? 0) + 1}`} />}
        </Diagram>
      </Workspace>
    </Scope>
  );
}
