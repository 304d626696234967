import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { CheckResult, Study } from "#engine/types";
import { explainPlan, itemsOf, type PlanItem, type Reason } from "../../host/jobs/explain.ts";
import { Downloads } from "../components/Downloads.tsx";
import { Button, Callout, Card, type Column, Table, tableOf } from "../components/index.ts";
import { percent } from "../format.ts";
import { pool } from "../state/engine.ts";
import { useAnswer } from "../state/useEngine.ts";

/** Items × states × buses up to which a plan is explained unasked. */
const QUICK_TO_EXPLAIN = 4000;
const TITLE = "What to build, and why";

interface Props {
  study: Study;
  /** Of a plan that passes. */
  check: CheckResult;
  picked: Reason | null;
  onPick(reason: Reason | null): void;
  children?: ComponentChildren;
}

/** A plan's items, each with what breaks without it. */
export function PlanItems({ study, check, picked, onPick, children }: Props): JSX.Element | null {
  const items = useMemo(() => itemsOf(check.plan), [check]);
  const [askedOf, setAskedOf] = useState<CheckResult>();
  const [done, setDone] = useState(0);
  const wanted =
    askedOf === check || items.length * check.states.length * study.network.buses.length <= QUICK_TO_EXPLAIN;
  const explanation = useAnswer(
    wanted
      ? (signal) => explainPlan(pool, { ...study, plan: check.plan }, { signal, onProgress: setDone })
      : null,
    [check],
  );
  if (items.length === 0) return null;

  const reasons = explanation.pending ? undefined : explanation.value?.reasons;
  const reasonOf = (item: PlanItem): Reason | null => reasons?.[items.indexOf(item)] ?? null;
  const columns: Column<PlanItem>[] = [
    {
      label: "Build",
      value: (item) => item.what,
      render: (item) => <span class="unbroken">{item.what}</span>,
    },
    {
      label: "Where",
      value: (item) => item.where,
      render: (item) => <span class="unbroken">{item.where}</span>,
    },
    {
      label: "Size",
      value: (item) => item.size,
      render: (item) => <span class="unbroken">{item.size}</span>,
    },
  ];
  if (study.operation.stages.length > 1) columns.push({ label: "Stage", value: (item) => item.stage + 1 });
  if (reasons)
    columns.push({ label: "With one fewer there", value: (item) => reasonOf(item)?.sentence ?? null });

  const actions = (
    <>
      {!wanted && <Button onClick={() => setAskedOf(check)}>Explain each item</Button>}
      {explanation.pending && (
        <span class="note" aria-busy="true">
          Explaining: {percent(done)}
        </span>
      )}
      {children}
      <Downloads title={TITLE} tables={() => [tableOf(TITLE, items, columns)]} />
    </>
  );
  return (
    <Card title={TITLE} actions={actions}>
      {explanation.error && <Callout tone="bad">{explanation.error}</Callout>}
      <Table
        bare
        title={TITLE}
        rows={items}
        columns={columns}
        onPick={reasons && ((item) => onPick(reasonOf(item) === picked ? null : reasonOf(item)))}
        isPicked={(item) => picked !== null && reasonOf(item) === picked}
      />
      {reasons && (
        <p class="note">Choose a row to see it on the diagram. The rest of the plan stays as it is.</p>
      )}
    </Card>
  );
}
