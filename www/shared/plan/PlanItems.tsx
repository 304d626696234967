import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { CheckResult, Study } from "#engine/types";
import { explainPlan, itemsOf, type PlanItem, type Reason } from "../../../host/jobs/explain.ts";
import { Downloads } from "../components/Downloads.tsx";
import { Button, Callout, Card, type Column, Table, tableOf } from "../components/index.ts";
import { counted, percent } from "../format.ts";
import { pool } from "../state/engine.ts";
import { placesIn } from "../state/places.ts";
import { useAnswer, useEngine } from "../state/useEngine.ts";
import { itemCostColumns } from "./costs.ts";

/** Items × states × buses up to which a plan is explained unasked. */
const QUICK_TO_EXPLAIN = 4000;
const TITLE = "What to build, and why";

function phraseOf({ kind, what, where, size }: PlanItem): string {
  if (kind === "circuits") return `${counted(Number(size), "circuit")} on ${where}`;
  return `${what} ${where.startsWith("bus") ? "at" : "on"} ${where}: ${size}`;
}

/** On the page an item is one phrase with its reason below, which fits a phone. A download has its parts. */
const IN_PARTS: Column<PlanItem>[] = [
  { label: "Build", value: (item) => item.what },
  { label: "Where", value: (item) => item.where },
  { label: "Size", value: (item) => item.size },
];

interface Props {
  study: Study;
  /** Only a plan that passes is explained. */
  check: CheckResult;
  picked: Reason | null;
  onPick(reason: Reason | null): void;
  children?: ComponentChildren;
}

/** A plan's items, each with its cost and what breaks without it. */
export function PlanItems({ study, check, picked, onPick, children }: Props): JSX.Element | null {
  const items = useMemo(() => itemsOf(check.plan, study.network), [check, study]);
  const bill = useEngine("bill", { study: useMemo(() => ({ ...study, plan: check.plan }), [check]) });
  const [askedOf, setAskedOf] = useState<CheckResult>();
  const [done, setDone] = useState(0);
  const passes = check.status === "feasible";
  const isQuick = items.length * check.states.length * study.network.buses.length <= QUICK_TO_EXPLAIN;
  const wanted = passes && (askedOf === check || isQuick);
  const explanation = useAnswer(
    wanted
      ? (signal) => explainPlan(pool, { ...study, plan: check.plan }, { signal, onProgress: setDone })
      : null,
    [check],
  );
  if (items.length === 0) return children ? <div class="row">{children}</div> : null;

  const reasons = explanation.pending ? undefined : explanation.value?.reasons;
  const reasonOf = (item: PlanItem): Reason | null => reasons?.[items.indexOf(item)] ?? null;
  const rest: Column<PlanItem>[] = [];
  if (study.operation.stages.length > 1) rest.push({ label: "Stage", value: (item) => item.stage + 1 });
  if (bill.value && !bill.pending) rest.push(...itemCostColumns<PlanItem>(study, bill.value));
  const why: Column<PlanItem>[] = reasons
    ? [{ label: "With one fewer", value: (item) => reasonOf(item)?.sentence ?? null }]
    : [];
  const inWords: Column<PlanItem> = {
    label: reasons ? "Build, and what happens with one fewer" : "Build",
    value: phraseOf,
    render: (item) => (
      <>
        <span class="plan-item">{phraseOf(item)}</span>{" "}
        {reasons && <span class="plan-reason">{reasonOf(item)?.sentence}</span>}
      </>
    ),
  };

  const actions = (
    <>
      {passes && !wanted && <Button onClick={() => setAskedOf(check)}>Explain each item</Button>}
      {explanation.pending && (
        <span class="note" aria-busy="true">
          Explaining: {percent(done)}
        </span>
      )}
      {bill.pending && <span hidden data-loading />}
      {children}
      <Downloads title={TITLE} tables={() => [tableOf(TITLE, items, [...IN_PARTS, ...rest, ...why])]} />
    </>
  );
  return (
    <Card title={TITLE} actions={actions}>
      {explanation.error && <Callout tone="bad">{explanation.error}</Callout>}
      <Table
        bare
        title={TITLE}
        rows={items}
        columns={[inWords, ...rest]}
        onPick={reasons && ((item) => onPick(reasonOf(item) === picked ? null : reasonOf(item)))}
        placeOf={({ where }) => placesIn(where)}
        isPicked={(item) => picked !== null && reasonOf(item) === picked}
      />
      {reasons && (
        <p class="note">Choose a row to see it on the diagram. The rest of the plan stays as it is.</p>
      )}
    </Card>
  );
}
