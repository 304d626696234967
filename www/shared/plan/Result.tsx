import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { PlanResult, TrialResult } from "#engine/types";
import { duration, planText } from "../../../host/format.ts";
import type { Reason } from "../../../host/jobs/explain.ts";
import { methodName } from "../../../host/methods.ts";
import { Badge, Button, Callout, Card, Stats, Term, type Tone } from "../components/index.ts";
import { Lazy } from "../components/Lazy.tsx";
import { costUnit, counted, percent, significant, wholeCost } from "../format.ts";
import { registered } from "../registry.ts";
import { navigate } from "../router.ts";
import { RadialCost } from "../security/Concessions.tsx";
import type { PanelProps } from "../slots.ts";
import type { Planned } from "../state/study.ts";
import { CheckedPlan } from "./CheckedPlan.tsx";
import { Convergence } from "./Convergence.tsx";
import { CostCards } from "./CostCards.tsx";
import { isDiscounted } from "./costs.ts";
import { PlanItems } from "./PlanItems.tsx";
import { PlanMenu } from "./PlanMenu.tsx";

const STATUSES: Record<PlanResult["status"], [Tone, string]> = {
  optimal: ["good", "Proven cheapest"],
  feasible: ["good", "Checked in full"],
  infeasible: ["bad", "Proven impossible"],
  "not-found": ["warning", "No plan found"],
};

const UNCHECKED: [Tone, string] = ["warning", "Unchecked"];

const ENDINGS: Record<PlanResult["ending"], string> = {
  finished: "",
  stopped: " You stopped the search.",
  target: " It met the target.",
  "time-limit": " Time ran out, so another run may differ.",
};

/** How far a result can be trusted, and how it was come by. */
export function Standing({
  result,
  interrupted,
}: {
  result: PlanResult;
  interrupted?: boolean;
}): JSX.Element {
  const [tone, status] = result.unchecked ? UNCHECKED : STATUSES[result.status];
  const effort = `${counted(result.evaluations, "plan")} tried in ${duration(result.elapsed_ms)}`;
  return (
    <>
      <Badge tone={tone}>{status}</Badge> {result.status === "feasible" && "Not proven cheapest. "}
      {methodName(result.method)}, seed {result.seed}: {effort}.
      {interrupted && result.ending === "stopped" ? " The search was interrupted." : ENDINGS[result.ending]}
    </>
  );
}

function Measures({ study, result }: Planned): JSX.Element {
  const { check, lower_bound, gap } = result;
  const measure = (label: JSX.Element | string, value: number | null | undefined, unit?: string) =>
    value != null && { label, value: significant(value), unit };
  return (
    <Card title="In figures">
      <Stats
        items={[
          measure(
            isDiscounted(study) ? "Investment, undiscounted" : "Investment",
            result.cost?.investment,
            study.network.cost_unit,
          ),
          measure(<Term name="lower-bound">Lower bound</Term>, lower_bound, costUnit(study)),
          gap !== null && { label: <Term name="gap">Gap</Term>, value: percent(gap, 1) },
          measure("States checked", check && (check.tally.states || check.states.length)),
          measure(<Term name="trial">Trials</Term>, result.trials),
          measure(<Term name="l-index">L-index</Term>, check?.l_index),
          measure(<Term name="fault-current">Fault current</Term>, check?.max_fault_current_pu, "p.u."),
          measure(<Term name="blackout">Worst blackout</Term>, check?.worst_blackout_mw, "MW"),
          measure("Mean blackout", check?.mean_blackout_mw, "MW"),
          result.unsolved > 0 && measure("Solves that did not converge", result.unsolved),
          ...result.figures.map(({ name, value }) => measure(name, value)),
        ]}
      />
    </Card>
  );
}

/** Counts up to `most`, one in each task, so that a long result does not arrive in one long one. */
function useArrivals(most: number): number {
  const [arrived, setArrived] = useState(0);
  useEffect(() => {
    if (arrived >= most) return;
    const timer = setTimeout(() => setArrived(arrived + 1));
    return () => clearTimeout(timer);
  }, [arrived, most]);
  return arrived;
}

function Panels(planned: PanelProps): JSX.Element {
  const panels = useMemo(
    () =>
      registered("panels").map(
        (panel, index) => panel.applies(planned) && <Lazy key={index} load={panel.load} props={planned} />,
      ),
    [planned.study, planned.result, planned.planRef],
  );
  const arrived = useArrivals(panels.length);
  return (
    <>
      {panels.slice(0, arrived)}
      {arrived < panels.length && <span hidden data-loading />}
    </>
  );
}

/** Everything under a result's sentence. */
export function ResultCards({
  trials: all,
  ...planned
}: PanelProps & { trials?: TrialResult[] | undefined }): JSX.Element {
  const { study, result, planRef } = planned;
  const { check, plan, radial_supply } = result;
  // The engine's own note on radial supply is for the command line.
  const notes = result.notes.filter((note) => !radial_supply || !note.includes("--radial-loss"));
  const [reason, setReason] = useState<Reason | null>(null);
  // Bounds have a panel of their own.
  const trials = (all ?? [{ trial: 0, curve: result.curve }]).filter(({ curve }) =>
    curve.every(({ lower_bound }) => lower_bound === null),
  );
  return (
    <>
      {radial_supply && <RadialCost study={study} supply={radial_supply} />}
      {notes.map((note) => (
        <Callout key={note}>{note}</Callout>
      ))}
      {result.unchecked && (
        <Callout tone="warning">
          <p>Unchecked: {planText(result.unchecked.plan, study.network) || "build nothing"}.</p>
          <Button onClick={() => navigate("check", { plan: planRef })}>Check it now</Button>
        </Callout>
      )}
      {check && !plan && (
        <Callout tone="warning">
          Below is the plan that came nearest, at {wholeCost(check.cost.total, study)}. Try offering more to
          build, asking less, or allowing more time.
        </Callout>
      )}
      {check && (
        <CheckedPlan study={study} check={check} reason={reason} onLeaveReason={() => setReason(null)} />
      )}
      {check && plan && (
        <PlanItems study={study} check={check} picked={reason} onPick={setReason}>
          <PlanMenu of={planRef} />
        </PlanItems>
      )}
      {check && plan ? (
        <CostCards study={study} check={check}>
          <Measures {...planned} />
        </CostCards>
      ) : (
        <Measures {...planned} />
      )}
      {trials.some(({ curve }) => curve.length > 0) && <Convergence study={study} trials={trials} />}
      <Panels {...planned} />
    </>
  );
}
