/** The Snake study from start to finish. Any other study runs through the same steps. */

import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { LevelResult, Security, Study } from "#engine/types";
import { forecastSentence } from "../../../host/forecast.ts";
import { withSecurity } from "../../../host/jobs/full.ts";
import { levelsSentence, levelTables } from "../../../host/levels.ts";
import { METHODS } from "../../../host/methods.ts";
import { daysSentence } from "../../../host/periods.ts";
import { securityLevel } from "../../../host/security.ts";
import { ComparisonFigures } from "../../shared/charts/ComparisonFigures.tsx";
import { DaysFigure } from "../../shared/charts/DaysFigure.tsx";
import { ForecastFigures } from "../../shared/charts/ForecastFigures.tsx";
import { WrittenTable } from "../../shared/charts/WrittenTable.tsx";
import {
  Callout,
  Card,
  ChoiceField,
  JobProgress,
  Problems,
  RunButton,
  ViewHeader,
} from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { costUnit } from "../../shared/format.ts";
import { ResultCards, Standing } from "../../shared/plan/Result.tsx";
import { href } from "../../shared/router.ts";
import { comparisonSentence } from "../../shared/runs/findings.ts";
import { RunNotes } from "../../shared/runs/RunNotes.tsx";
import { headlineOf, runningFor, useShown } from "../../shared/runs/shown.ts";
import { progressOf, startRun } from "../../shared/runs/start.ts";
import { study } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import "./full.css";

function levelFor(levels: LevelResult[], wanted: Security): LevelResult | undefined {
  return levels.find(({ security }) => security === wanted) ?? levels[0];
}

interface StepProps {
  title: string;
  /** Its finding, or what it will find. */
  lead: ComponentChildren;
  /** The view where its settings are. */
  view?: string;
  children?: ComponentChildren;
}

function Step({ title, lead, view, children }: StepProps): JSX.Element {
  return (
    <section class="stack full-step" aria-label={title}>
      <div class="card-head">
        <h2>{title}</h2>
        {view && <a href={href(view)}>Change the settings</a>}
      </div>
      <p>{lead}</p>
      {children}
    </section>
  );
}

function ForecastStep({ study: { forecast: settings } }: { study: Study }): JSX.Element {
  const { value, error, pending } = useEngine("forecast", settings && { settings });
  const lead = value
    ? forecastSentence(value)
    : (error ?? (!settings && "This study has no forecast: it plans for today's demand."));
  return (
    <Step title="1. Forecast the demand" view="forecast" lead={lead}>
      <div class="columns" aria-busy={pending}>
        {value && <ForecastFigures forecast={value} />}
      </div>
    </Step>
  );
}

function PlanStep({
  study,
  levels,
  run,
}: {
  study: Study;
  levels: LevelResult[];
  run: string | undefined;
}): JSX.Element {
  const [wanted, choose] = useState(securityLevel(study.criteria));
  const level = levelFor(levels, wanted);
  const security = level?.security ?? "none";
  const secure = useMemo(() => withSecurity(study, security), [study, security]);
  const aim = "L1 must survive the loss of any one circuit, and L2 of any whole corridor, in every period.";
  return (
    <Step title="3. Plan the network, and see it face cascades" view="plan" lead={aim}>
      {level ? (
        <>
          <ChoiceField
            label="Level shown"
            options={levels.map(({ name, security }) => ({ value: security, label: name }))}
            value={security}
            onChange={choose}
          />
          <Card title={level.result.summary}>
            <p>
              <Standing result={level.result} />
            </p>
          </Card>
          <ResultCards
            key={`${run} ${security}`}
            study={secure}
            result={level.result}
            planRef={`${run}.${level.name}`}
          />
        </>
      ) : (
        <Diagram title="The grid as it stands" network={study.network} />
      )}
    </Step>
  );
}

function LevelsStep({ study, levels }: { study: Study; levels: LevelResult[] }): JSX.Element {
  const { projects, figures } = levelTables(levels, study.network, costUnit(study));
  const lead =
    levels.length > 1 ? levelsSentence(levels) : "What the harsher outages change, and what that costs.";
  return (
    <Step title="4. Set L1 beside L2" lead={lead}>
      {levels.length > 1 && (
        <div class="columns">
          <div class="card">
            <WrittenTable title="Projects" table={projects} />
          </div>
          <div class="card">
            <WrittenTable title="Costs and outcomes" table={figures} />
          </div>
        </div>
      )}
    </Step>
  );
}

export default function FullView(): JSX.Element {
  const shown = useShown("full", study.value);
  const running =
    shown.isAskedFor && shown.run?.status !== "running" ? undefined : runningFor("full", study.value);
  const subject = running ? study.value : shown.study;
  const full = running ? progressOf(running)?.soFar : shown.result;
  const [levels, { days }] = [full?.levels ?? [], subject.operation];
  const { methods, trials } = subject.compare;
  return (
    <div class="stack">
      <ViewHeader
        about={subject}
        title={
          (running ? levelsSentence(levels) : headlineOf(shown)) || `${subject.name}, from start to finish`
        }
        actions={
          <RunButton onClick={() => startRun("full", study.value)} running={shown.job}>
            Run the full study
          </RunButton>
        }
      >
        The steps of the Snake paper, on the open study. Each fills in as it ends, and stopping keeps what is
        done.
      </ViewHeader>
      <JobProgress running={shown.job} />
      <Problems />
      {!running && <RunNotes shown={shown} />}
      {!subject.forecast && days.length === 0 && (
        <Callout>
          For the paper's own study, with wind, storage and fault current limiters, open it on{" "}
          <a href={href("full", { case: "snake-garver-full" })}>Garver's network</a> or on{" "}
          <a href={href("full", { case: "snake-ieee24-full" })}>IEEE 24</a>.
        </Callout>
      )}
      <ForecastStep study={subject} />
      <Step title="2. Choose the periods" view="periods" lead={daysSentence(days)}>
        {days.length > 0 && <DaysFigure days={days} />}
      </Step>
      <PlanStep study={subject} levels={levels} run={(running ?? shown.run)?.id} />
      <LevelsStep study={subject} levels={levels} />
      <Step
        title="5. Compare the optimisers"
        view="compare"
        lead={
          (full?.comparison && comparisonSentence(full.comparison)) ??
          `${trials} trials of each, with no outages: ${methods.map((method) => METHODS[method].label).join("; ")}. Settings changed under Compare methods count here once they are kept in the study.`
        }
      >
        {full?.comparison && <ComparisonFigures study={subject} comparison={full.comparison} />}
      </Step>
    </div>
  );
}
