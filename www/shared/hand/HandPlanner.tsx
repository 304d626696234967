import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { buildsNothing, corridorName } from "../../../host/format.ts";
import type { Reason } from "../../../host/jobs/explain.ts";
import { Button, Callout, ChoiceField, SelectField, Workspace } from "../components/index.ts";
import { counted } from "../format.ts";
import { CheckedPlan } from "../plan/CheckedPlan.tsx";
import { PlanItems } from "../plan/PlanItems.tsx";
import { notify } from "../state/notices.ts";
import { NO_PLAN } from "../state/study.ts";
import { stepCircuit } from "./edits.ts";
import { type Editing, Offers } from "./Offers.tsx";
import { type LiveCheck, useCheck } from "./useCheck.ts";

const CLICKS: { value: 1 | -1; label: string }[] = [
  { value: 1, label: "Add" },
  { value: -1, label: "Remove" },
];

interface Props extends Editing {
  /** Cards above the offers. */
  side?: ComponentChildren;
  /** Cards below the offers. */
  more?: ComponentChildren;
  /** Cards under the diagram. */
  children?: ComponentChildren;
  /** Cards under all the others. */
  last?: ComponentChildren;
}

/** The diagram and the offers, for a caller that runs `useCheck` itself and shows the verdict its own way. */
export function HandBoard({
  check,
  side,
  more,
  children,
  last,
  ...editing
}: Props & { check: LiveCheck }): JSX.Element {
  const { study, plan, onChange } = editing;
  const [click, setClick] = useState<1 | -1>(1);
  const [chosenStage, setStage] = useState(0);
  const [explained, setExplained] = useState<{ of: unknown; reason: Reason | null }>();
  const stages = study.operation.stages.map((_, value) => ({ value, label: `Build in stage ${value + 1}` }));
  const stage = chosenStage < stages.length ? chosenStage : 0;
  const reason = explained && explained.of === check.verdict ? explained.reason : null;

  const change = (index: number, step: 1 | -1): void => {
    const [next, corridor] = [
      stepCircuit(plan, study.network, index, step, stage),
      study.network.corridors[index],
    ];
    if (next !== plan) onChange(next);
    else if (corridor) {
      const room =
        corridor.max_new > 0 ? `at most ${counted(corridor.max_new, "new circuit")}` : "no new circuits";
      notify(
        `Corridor ${corridorName(study.network, index)} ${step > 0 ? `takes ${room}` : "has no new circuit to remove"}.`,
      );
    }
  };
  // The same element while only the check changes, which spares its long table a redraw.
  const choices = useMemo(
    () => <Offers study={study} plan={plan} onChange={onChange} stage={stage} />,
    [study, plan, onChange, stage],
  );
  const offers = (
    <>
      {side}
      {choices}
      {more}
    </>
  );
  return (
    <Workspace side={offers}>
      {check.error && <Callout tone="bad">{check.error}</Callout>}
      <div class="stack" aria-busy={!check.verdict && !check.error}>
        <CheckedPlan
          study={study}
          check={check.latest}
          draft={check.behind ? plan : undefined}
          reason={reason}
          onLeaveReason={() => setExplained(undefined)}
          onCorridorClick={(index) => change(index, click)}
          onCorridorRemove={(index) => change(index, -1)}
        >
          {stages.length > 1 && (
            <SelectField bare label="Stage to build in" options={stages} value={stage} onChange={setStage} />
          )}
          <ChoiceField
            bare
            label="A click on a corridor"
            options={CLICKS}
            value={click}
            onChange={setClick}
          />
          <Button kind="quiet" disabled={buildsNothing(plan)} onClick={() => onChange(NO_PLAN)}>
            Clear
          </Button>
        </CheckedPlan>
      </div>
      {children}
      {check.verdict?.status === "feasible" && (
        <PlanItems
          study={study}
          check={check.verdict}
          picked={reason}
          onPick={(picked) => setExplained({ of: check.verdict, reason: picked })}
        />
      )}
      {last}
    </Workspace>
  );
}

/** Builds a plan by clicks, and checks it after each. */
export function HandPlanner(props: Props): JSX.Element {
  return <HandBoard {...props} check={useCheck(props.study, props.plan)} />;
}
