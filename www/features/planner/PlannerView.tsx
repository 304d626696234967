import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Study } from "#engine/types";
import { hasContingencies, hasOwnRules } from "../../../host/security.ts";
import { loadPlot } from "../../shared/components/Figure.tsx";
import {
  Callout,
  JobProgress,
  Problems,
  RunButton,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { WaysIn } from "../../shared/components/WaysIn.tsx";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { StudyForm } from "../../shared/form/StudyForm.tsx";
import { Convergence } from "../../shared/plan/Convergence.tsx";
import { isDiscounted } from "../../shared/plan/costs.ts";
import { ResultCards, Standing } from "../../shared/plan/Result.tsx";
import { RunNotes } from "../../shared/runs/RunNotes.tsx";
import { headlineOf, runningFor, useShown } from "../../shared/runs/shown.ts";
import { progressOf, startRun } from "../../shared/runs/start.ts";
import { mootSettings } from "../../shared/state/applicability.ts";
import { engineArrived } from "../../shared/state/engine.ts";
import { problems } from "../../shared/state/problems.ts";
import { chooseSubject, study, studyId } from "../../shared/state/study.ts";
import { timeWarning } from "./estimate.ts";
import { useToday } from "./today.ts";

/** Long enough for the first diagram to have had the network to itself. */
const PLOT_PREFETCH_MS = 1500;

function aimOf({ criteria }: Study): string {
  if (hasOwnRules(criteria) && hasContingencies(criteria))
    return "Find the cheapest plan that survives every contingency, under the study's rules.";
  return {
    none: "Find the cheapest way to serve all demand.",
    circuit: "Find the cheapest way to serve all demand, even with any one circuit out.",
    corridor: "Find the cheapest way to serve all demand, even with any whole corridor out.",
  }[criteria.security];
}

/** A plan just found is the one that the other views turn to. */
async function findPlan(): Promise<void> {
  const run = await startRun("plan", study.peek());
  if (run.plans.length > 0 && run.study === studyId.peek()) chooseSubject(null);
}

export default function PlannerView(): JSX.Element {
  const subject = study.value;
  const today = useToday(subject);
  const shown = useShown("plan", subject);
  const running =
    shown.isAskedFor && shown.run?.status !== "running" ? undefined : runningFor("plan", subject);
  const progress = progressOf(running);
  const isInSight = !running && (shown.isAskedFor || shown.differences.length === 0);
  const answer = isInSight ? shown.result : null;

  useEffect(() => {
    // If this fails, the first chart asks again and says so.
    const timer = setTimeout(() => loadPlot().catch(() => {}), PLOT_PREFETCH_MS);
    return () => clearTimeout(timer);
  }, []);

  const stopped = today.error && "This grid cannot be solved as it is set up.";
  const waiting = engineArrived.value ? "Solving the grid…" : "Fetching the engine…";
  const headline = running
    ? "Searching for the cheapest plan…"
    : ((answer && headlineOf(shown)) ??
      (isInSight && shown.pending ? shown.run?.summary : undefined) ??
      stopped ??
      today.value?.headline ??
      waiting);
  const outlook = [today.value?.detail, aimOf(subject), timeWarning(subject)];
  const run = (
    <RunButton onClick={findPlan} running={shown.job}>
      {hasContingencies(subject.criteria) ? "Find a secure plan" : "Find a plan"}
    </RunButton>
  );
  const side = (
    <>
      {running && <Convergence study={running.inputs} trials={progress?.trials ?? []} height={190} />}
      <StudyForm />
    </>
  );
  const best = progress?.best ?? running?.plans[0];
  return (
    <>
      <ViewHeader about={answer ? shown.study : subject} title={headline} actions={run}>
        {answer ? (
          <>
            <Standing result={answer} interrupted={shown.run?.status === "interrupted"} />
            {answer.cost && isDiscounted(shown.study) && " The whole cost is discounted."}
          </>
        ) : running ? (
          aimOf(subject)
        ) : (
          outlook.filter(Boolean).join(" ")
        )}
      </ViewHeader>
      <JobProgress running={shown.job} />
      <Problems />
      {today.error && problems.value.length === 0 && <Callout tone="bad">{today.error}</Callout>}
      <Workspace side={side}>
        {mootSettings(subject).map((sentence) => (
          <Callout key={sentence} tone="warning">
            {sentence}
          </Callout>
        ))}
        {!running && <RunNotes shown={shown} hidden={!isInSight} />}
        {!answer?.check && (
          <div aria-busy={today.pending}>
            <Diagram
              title={best ? "The best plan so far" : "The grid as it stands"}
              network={subject.network}
              voltageRange={subject.criteria.voltage_pu}
              snapshot={best ? null : today.value?.snapshot}
              plan={best?.plan}
            />
          </div>
        )}
        {answer ? (
          <ResultCards
            key={shown.run?.id}
            study={shown.study}
            result={answer}
            trials={shown.trials}
            planRef={`${shown.run?.id}.1`}
          />
        ) : (
          <WaysIn />
        )}
      </Workspace>
    </>
  );
}
