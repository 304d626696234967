import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { PathOutcome, PlanResult, Robustness } from "#engine/types";
import { runWorkflow } from "../../../host/driver.ts";
import { Card, type Column, JobProgress, RunButton, Table } from "../../shared/components/index.ts";
import { pool } from "../../shared/state/engine.ts";
import { job, runJob } from "../../shared/state/job.ts";
import { placesIn } from "../../shared/state/places.ts";
import { NO_PLAN, type Planned } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import { FanChart } from "./FanChart.tsx";

const JOB = "Testing on fresh paths";

/** A test outlives its panel, for as long as its result does. */
const tests = new WeakMap<PlanResult, Robustness>();

const COLUMNS: Column<PathOutcome>[] = [
  { label: "Path", value: (outcome) => outcome.path + 1 },
  { label: "Last peak", unit: "MW", decimals: 0, value: (outcome) => outcome.demand_mw.at(-1) ?? null },
  { label: "What goes wrong first", value: (outcome) => outcome.failure },
];

export default function FreshPaths({ study, result }: Planned): JSX.Element {
  const fan = useEngine("fan", { study });
  const [, redraw] = useState<Robustness>();
  const tested = tests.get(result);
  const paths = study.operation.uncertainty?.fresh_paths ?? 0;

  const test = async (): Promise<void> => {
    const found = await runJob(JOB, ({ signal, report }) =>
      runWorkflow(
        pool,
        "fresh_paths",
        { study: { ...study, plan: result.plan ?? NO_PLAN } },
        { signal, onProgress: ({ done }) => report({ fraction: done / paths }) },
      ),
    );
    if (found) tests.set(result, found);
    redraw(found);
  };
  const failures = tested?.outcomes.filter((outcome) => outcome.failure) ?? [];
  return (
    <div class="stack" aria-busy={fan.pending}>
      <Card
        title="Demand that it was not planned for"
        actions={
          <RunButton onClick={test} disabled={paths === 0}>
            Test on {paths} fresh paths
          </RunButton>
        }
      >
        {job.value?.title === JOB && <JobProgress />}
        <p aria-live="polite">
          {tested?.summary ??
            "The plan was made for a few scenarios. Fresh random paths show how often it fails on others."}
        </p>
        {failures.length > 0 && (
          <details class="fold">
            <summary>The paths that fail</summary>
            <Table
              title="Paths that fail"
              rows={failures}
              columns={COLUMNS}
              placeOf={({ failure }) => placesIn(failure ?? "")}
              bare
            />
          </details>
        )}
      </Card>
      {fan.value && <FanChart fan={fan.value} stages={study.operation.stages} outcomes={tested?.outcomes} />}
    </div>
  );
}
