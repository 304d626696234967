import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Study, SweepResult } from "#engine/types";
import { runWorkflow } from "../../../host/driver.ts";
import { describeSweepProgress } from "../../../host/jobs/sweep.ts";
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
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { percent, significant } from "../../shared/format.ts";
import { pool } from "../../shared/state/engine.ts";
import { runJob } from "../../shared/state/job.ts";
import { notify } from "../../shared/state/notices.ts";
import { asksTheSame, setField, study } from "../../shared/state/study.ts";
import { columnsOf, SweepChart } from "./SweepChart.tsx";

const swept = signal<{ study: Study; result: SweepResult } | null>(null);

async function sweep(): Promise<void> {
  const subject = study.peek();
  const result = await runJob("Sweeping", ({ signal, report }) =>
    runWorkflow(
      pool,
      "sweep",
      { study: subject },
      {
        signal,
        onNotice: notify,
        onProgress: (now) => report({ detail: describeSweepProgress(now), fraction: now.done / now.total }),
      },
    ),
  );
  if (result) swept.value = { study: subject, result };
}

function Settings(): JSX.Element {
  const { lifetimes } = study.value.sweep;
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
          <Button icon="plus" onClick={() => setField("sweep.lifetimes", [...lifetimes, ...longer])}>
            Add lifetimes
          </Button>
          <Button
            disabled={lifetimes.length < 2}
            onClick={() => setField("sweep.lifetimes", lifetimes.slice(0, -1))}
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
    </Card>
  );
}

export default function SweepView(): JSX.Element {
  const { network, sweep: settings } = study.value;
  const last = swept.value;
  const result =
    last && asksTheSame(last.study, study.value) && last.study.sweep === settings ? last.result : null;
  const [picked, pick] = useState(0);
  const point = result?.points[picked] ?? result?.points[0];
  const title = point
    ? `The plan at ${percent(point.rate, 1)}, with circuits that last ${significant(point.circuit_years)} years`
    : "The grid as it stands";
  return (
    <>
      <ViewHeader
        title={result?.summary ?? "Does the plan depend on the cost of money?"}
        actions={<RunButton onClick={sweep}>Run the sweep</RunButton>}
      >
        The study is planned once for each rate and pair of lifetimes, at its{" "}
        <Term name="annualised">yearly cost</Term>.{result?.ending === "stopped" && " You stopped the sweep."}
        {result?.ending === "time-limit" && " Time ran out for a search, so another run may differ."}
      </ViewHeader>
      <JobProgress />
      <Problems />
      <Workspace side={<Settings />}>
        {result && <SweepChart study={study.value} points={result.points} />}
        {result && (
          <div class="card">
            <Table
              title="The plan at each point"
              rows={result.points}
              columns={columnsOf(study.value)}
              onPick={(row) => pick(result.points.indexOf(row))}
              isPicked={(row) => row === point}
            />
          </div>
        )}
        <Diagram title={title} network={network} plan={point?.plan} candidates={!point} />
      </Workspace>
    </>
  );
}
