import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { CheckResult, Network, Plan, StateReport } from "#engine/types";
import { planText } from "../../../host/format.ts";
import { IconButton, Table } from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { newCircuits } from "../../shared/diagram/model.ts";
import type { CorridorMark } from "../../shared/diagram/types.ts";
import { fixed, wholeCost } from "../../shared/format.ts";
import { marksOf, nearestState } from "../../shared/plan/states.ts";
import type { Planned } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";

/** The state with the largest violation; without one, the hardest hour. */
function worstState(check: CheckResult): StateReport | undefined {
  const worst = check.violations.toSorted((a, b) => b.amount - a.amount)[0];
  return check.states[worst?.state ?? -1] ?? nearestState(check, null);
}

function changedCorridors(network: Network, plan: Plan, before: Plan): Record<number, CorridorMark> {
  const [now, then] = [newCircuits(network, plan), newCircuits(network, before)];
  const changed = network.corridors.flatMap((_, index) => (now[index] === then[index] ? [] : [index]));
  return Object.fromEntries(changed.map((index) => [index, { look: "highlighted" }]));
}

/** Replays a method's steps, each with the flows of the plan so far. */
export default function Steps({ study, result: { steps } }: Planned): JSX.Element | null {
  const [wanted, show] = useState(0);
  const index = Math.min(wanted, steps.length - 1);
  const step = steps[index];
  const subject = useMemo(() => step && { ...study, plan: step.plan }, [study, step]);
  const { value: check, pending } = useEngine("check", subject ? { study: subject } : null);
  if (!step) return null;

  const { network } = study;
  const state = check && worstState(check);
  const broken = check?.violations.filter((found) => check.states[found.state ?? -1] === state) ?? [];
  const verdict =
    check?.status === "feasible" ? "passes" : `fails ${broken.length > 0 ? state?.label : "its check"}`;
  return (
    <div class="stack" aria-busy={pending}>
      <Diagram
        title={`Step ${fixed(index + 1)} of ${fixed(steps.length)}`}
        network={network}
        plan={check?.plan ?? step.plan}
        stage={state?.stage}
        snapshot={state?.snapshot}
        busMarks={marksOf(broken).busMarks}
        corridorMarks={changedCorridors(network, step.plan, (steps[index - 1] ?? step).plan)}
      >
        <IconButton
          icon="previous"
          label="Previous step"
          disabled={index === 0}
          onClick={() => show(index - 1)}
        />
        <IconButton
          icon="next"
          label="Next step"
          disabled={index === steps.length - 1}
          onClick={() => show(index + 1)}
        />
      </Diagram>
      <div class="card">
        <p aria-live="polite">
          <strong>{step.reason}</strong>{" "}
          {check && `The plan costs ${wholeCost(check.cost.total, study)} and ${verdict}.`}
        </p>
        <Table
          title="Every step"
          rows={steps}
          columns={[
            { label: "Step", value: (row) => steps.indexOf(row) + 1 },
            { label: "What and why", value: (row) => row.reason },
            { label: "Plan", value: (row) => planText(row.plan, network) || "Nothing" },
          ]}
          onPick={(row) => show(steps.indexOf(row))}
          placeOf={(row) => {
            const changed = changedCorridors(network, row.plan, (steps[steps.indexOf(row) - 1] ?? row).plan);
            return Object.keys(changed).map((corridor) => ({ corridor: Number(corridor) }));
          }}
          isPicked={(row) => row === step}
        />
      </div>
    </div>
  );
}
