import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Study } from "#engine/types";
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
import { EarlierResult, ResultCards, Standing } from "../../shared/plan/Result.tsx";
import { engineArrived } from "../../shared/state/engine.ts";
import { problems } from "../../shared/state/problems.ts";
import { findPlan, search } from "../../shared/state/search.ts";
import { asksTheSame, isCurrent, planned, study } from "../../shared/state/study.ts";
import { timeWarning } from "./estimate.ts";
import { useToday } from "./today.ts";

/** Long enough for the first diagram to have had the network to itself. */
const PLOT_PREFETCH_MS = 1500;

function aimOf({ criteria }: Study): string {
  return {
    none: "Find the cheapest way to serve all demand.",
    circuit: "Find the cheapest way to serve all demand, even with any one circuit out.",
    corridor: "Find the cheapest way to serve all demand, even with any whole corridor out.",
  }[criteria.security];
}

export default function PlannerView(): JSX.Element {
  const subject = study.value;
  const today = useToday(subject);
  const running = search.value && asksTheSame(search.value.study, subject) ? search.value : null;
  const answer = !running && isCurrent.value ? planned.value : null;

  useEffect(() => {
    // If this fails, the first chart asks again and says so.
    const timer = setTimeout(() => loadPlot().catch(() => {}), PLOT_PREFETCH_MS);
    return () => clearTimeout(timer);
  }, []);

  const stopped = today.error && "This grid cannot be solved as it is set up.";
  const waiting = engineArrived.value ? "Solving the grid…" : "Fetching the engine…";
  const headline = running
    ? "Searching for the cheapest plan…"
    : (answer?.result.summary ?? stopped ?? today.value?.headline ?? waiting);
  const outlook = [today.value?.detail, aimOf(subject), timeWarning(subject)];
  const run = (
    <RunButton onClick={findPlan}>
      {subject.criteria.security === "none" ? "Find a plan" : "Find a secure plan"}
    </RunButton>
  );
  const side = (
    <>
      {running && <Convergence study={running.study} trials={running.progress?.trials ?? []} height={190} />}
      <StudyForm />
    </>
  );
  const best = running?.progress?.best;
  return (
    <>
      <ViewHeader title={headline} actions={run}>
        {answer ? <Standing {...answer} /> : running ? aimOf(subject) : outlook.filter(Boolean).join(" ")}
      </ViewHeader>
      <JobProgress />
      <Problems />
      {today.error && problems.value.length === 0 && <Callout tone="bad">{today.error}</Callout>}
      <Workspace side={side}>
        {!running && !answer && planned.value && <EarlierResult {...planned.value} />}
        {!answer?.result.check && (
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
        {answer ? <ResultCards {...answer} /> : <WaysIn />}
      </Workspace>
    </>
  );
}
