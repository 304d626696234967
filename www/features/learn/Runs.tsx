/** Runs an exercise's search method seed by seed, and shows how far the runs disagree. */

import type { JSX } from "preact";
import type { Plan, Study } from "#engine/types";
import { runPlan } from "../../../host/jobs/plan.ts";
import {
  Button,
  type Column,
  Figure,
  JobProgress,
  type Plot,
  Table,
  tableOf,
} from "../../shared/components/index.ts";
import { counted, money } from "../../shared/format.ts";
import { pool } from "../../shared/state/engine.ts";
import { job, runJob } from "../../shared/state/job.ts";
import type { Run } from "./progress.ts";

const BATCH = 10;

interface Props {
  study: Study;
  runs: Run[];
  onRuns(runs: Run[]): void;
  onUse(plan: Plan): void;
}

function spread(runs: Run[], { network }: Study): string {
  const costs = runs.flatMap(({ found }) => (found ? [found.cost] : []));
  if (costs.length === 0) return "No run has found a plan yet.";
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  if (runs.length === 1) return `One run says ${money(least, network)}. Is that the cheapest?`;
  const hits = costs.filter((cost) => cost === least).length;
  return `${counted(runs.length, "run")} gave from ${money(least, network)} to ${money(most, network)}. The lowest was reached by ${hits} of them.`;
}

export function Runs({ study, runs, onRuns, onUse }: Props): JSX.Element {
  const run = (count: number): unknown =>
    runJob("Running the search", async ({ signal, report }) => {
      let all = runs;
      for (let done = 0; done < count; done++) {
        const seed = study.search.seed + all.length;
        report({ detail: `Seed ${seed}`, fraction: done / count });
        const { plan, cost } = await runPlan(
          pool,
          { ...study, search: { ...study.search, seed } },
          { signal },
        );
        if (signal.aborted) return;
        all = [...all, { seed, found: plan && cost && { plan, cost: cost.total } }];
        onRuns(all);
      }
    });
  const unit = study.network.cost_unit;
  const columns: Column<Run>[] = [
    { label: "Seed", value: (row) => row.seed },
    { label: "Cost", unit, value: (row) => row.found?.cost ?? null },
  ];
  const use: Column<Run> = {
    label: "Plan",
    value: () => null,
    render: ({ found, seed }) =>
      found ? (
        <Button kind="quiet" onClick={() => onUse(found.plan)}>
          Use the plan of seed {seed}
        </Button>
      ) : (
        "None found"
      ),
  };
  const points = runs.flatMap(({ seed, found }) => (found ? [{ seed, cost: found.cost }] : []));
  const plot = (Plot: Plot) => ({
    x: { label: "Seed", type: "point" as const },
    y: { label: `Cost (${unit})`, grid: true, nice: true, zero: points.length < 2 },
    marks: [Plot.dot(points, { x: "seed", y: "cost", r: 5, fill: "var(--accent)" })],
  });
  return (
    <>
      <section class="card" aria-label="Runs of the search">
        <div class="card-head">
          <h2>Let the search try</h2>
          <Button kind="primary" icon="play" disabled={job.value !== null} onClick={() => run(1)}>
            Run once
          </Button>
          <Button disabled={job.value !== null} onClick={() => run(BATCH)}>
            Run {BATCH} more
          </Button>
        </div>
        <p role="status">
          {runs.length > 0 ? spread(runs, study) : "Each run has the same effort and a new seed."}
        </p>
        <JobProgress />
      </section>
      {runs.length > 0 && (
        <div class="columns">
          <div class="card">
            <Table title="Runs" rows={runs} columns={[...columns, use]} />
          </div>
          <Figure title="Cost by seed" plot={plot} table={() => tableOf("Runs", runs, columns)} />
        </div>
      )}
    </>
  );
}
