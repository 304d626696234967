/** The Snake study from start to finish. Any other study runs through the same steps. */

import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { FullResult, LevelResult, Security, Study } from "#engine/types";
import { forecastSentence } from "../../../host/forecast.ts";
import { runFull, withSecurity } from "../../../host/jobs/full.ts";
import { levelsSentence, levelTables } from "../../../host/levels.ts";
import { daysSentence } from "../../../host/periods.ts";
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
import { ResultCards, Standing } from "../../shared/plan/Result.tsx";
import { href } from "../../shared/router.ts";
import { pool } from "../../shared/state/engine.ts";
import { runJob } from "../../shared/state/job.ts";
import { notify } from "../../shared/state/notices.ts";
import { asksTheSame, keepResult, opening, planned, study } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import "./full.css";

/** Kept while the user looks at other views, and filled in as each step ends. */
const last = signal<{ study: Study; full: FullResult } | null>(null);

async function run(): Promise<void> {
  const [subject, forOpening] = [study.peek(), opening.peek()];
  const keep = (full: FullResult): void => {
    if (last.peek()?.full !== full) last.value = { study: subject, full };
  };
  const full = await runJob("Running the full study", ({ signal, report }) =>
    runFull(pool, subject, {
      signal,
      onNotice: notify,
      onProgress: ({ detail, soFar }) => {
        report({ detail });
        keep(soFar);
      },
    }),
  );
  if (full) keep(full);
  const own = full && levelFor(full.levels, subject.criteria.security);
  if (own) handOver(subject, own, forOpening);
}

function levelFor(levels: LevelResult[], wanted: Security): LevelResult | undefined {
  return levels.find(({ security }) => security === wanted) ?? levels[0];
}

/** Makes a level's plan the one that the other views work on. */
function handOver(subject: Study, { security, result }: LevelResult, forOpening?: number): void {
  const asked = security === subject.criteria.security ? subject : withSecurity(subject, security);
  keepResult({ study: asked, result }, forOpening);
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

function PlanStep({ study, levels }: { study: Study; levels: LevelResult[] }): JSX.Element {
  const level = levelFor(levels, planned.value?.study.criteria.security ?? study.criteria.security);
  const choose = (security: Security): void => {
    const chosen = levelFor(levels, security);
    if (chosen) handOver(study, chosen);
  };
  const security = level?.security ?? "none";
  const secure = useMemo(() => withSecurity(study, security), [study, security]);
  const aim = "L1 must survive the loss of any one circuit, and L2 of any whole corridor, in every period.";
  return (
    <Step title="3. Plan the network, and see it face cascades" view="plan" lead={aim}>
      {level ? (
        <>
          <ChoiceField
            label="Plan shown"
            options={levels.map(({ name, security }) => ({ value: security, label: name }))}
            value={security}
            onChange={choose}
          />
          <Card title={level.result.summary}>
            <p>
              <Standing study={secure} result={level.result} />
            </p>
          </Card>
          <ResultCards key={security} study={secure} result={level.result} />
        </>
      ) : (
        <Diagram title="The grid as it stands" network={study.network} />
      )}
    </Step>
  );
}

function LevelsStep({ study, levels }: { study: Study; levels: LevelResult[] }): JSX.Element {
  const { projects, figures } = levelTables(levels, study.network);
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
  const subject = study.value;
  const full = last.value && asksTheSame(last.value.study, subject) ? last.value.full : null;
  const [levels, { days }] = [full?.levels ?? [], subject.operation];
  const { methods, trials } = subject.compare;
  return (
    <div class="stack">
      <ViewHeader
        title={levelsSentence(levels) || `${subject.name}, from start to finish`}
        actions={<RunButton onClick={run}>Run the full study</RunButton>}
      >
        The steps of the Snake paper, on the open study. Each fills in as it ends, and stopping keeps what is
        done.
      </ViewHeader>
      <JobProgress />
      <Problems />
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
      <PlanStep study={subject} levels={levels} />
      <LevelsStep study={subject} levels={levels} />
      <Step
        title="5. Compare the optimisers"
        view="compare"
        lead={full?.comparison?.summary ?? `${trials} trials each of ${methods.join(", ")}, with no outages.`}
      >
        {full?.comparison && <ComparisonFigures study={subject} comparison={full.comparison} />}
      </Step>
    </div>
  );
}
