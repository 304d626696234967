import type { ComponentChildren, JSX } from "preact";
import type { PathOutcome, Robustness, Study } from "#engine/types";
import { Card, type Column, JobProgress, RunButton, Table } from "../../shared/components/index.ts";
import { choiceOf } from "../../shared/plan/subject.ts";
import { answerTo, runningFor } from "../../shared/runs/shown.ts";
import { jobOf, startRun } from "../../shared/runs/start.ts";
import { outcomeOf } from "../../shared/runs/store.ts";
import type { PanelProps } from "../../shared/slots.ts";
import { placesIn } from "../../shared/state/places.ts";
import { NO_PLAN } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import { FanChart } from "./FanChart.tsx";

const COLUMNS: Column<PathOutcome>[] = [
  { label: "Path", value: (outcome) => outcome.path + 1 },
  { label: "Last peak", unit: "MW", decimals: 0, value: (outcome) => outcome.demand_mw.at(-1) ?? null },
  { label: "What goes wrong first", value: (outcome) => outcome.failure },
];

interface Props {
  study: Study;
  tested: Robustness | null | undefined;
  action?: ComponentChildren;
  children?: ComponentChildren;
}

export function PathsTest({ study, tested, action, children }: Props): JSX.Element {
  const fan = useEngine("fan", { study });
  const failures = tested?.outcomes.filter((outcome) => outcome.failure) ?? [];
  return (
    <div class="stack" aria-busy={fan.pending}>
      <Card title="Demand that it was not planned for" actions={action}>
        {children}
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

export default function FreshPaths({ study, result, planRef }: PanelProps): JSX.Element {
  const asked = { ...study, plan: result.plan ?? NO_PLAN };
  const paths = study.operation.uncertainty?.fresh_paths ?? 0;
  const running = jobOf(runningFor("fresh_paths", asked));
  const test = (): unknown => startRun("fresh_paths", asked, { about: choiceOf(planRef)?.name });
  const action = (
    <RunButton onClick={test} disabled={paths === 0} running={running}>
      Test on {paths} fresh paths
    </RunButton>
  );
  return (
    <PathsTest study={study} tested={outcomeOf(answerTo("fresh_paths", asked))?.result} action={action}>
      <JobProgress running={running} />
    </PathsTest>
  );
}
