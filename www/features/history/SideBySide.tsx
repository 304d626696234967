import type { JSX } from "preact";
import {
  Callout,
  Card,
  CheckField,
  JobProgress,
  RunButton,
  ViewHeader,
} from "../../shared/components/index.ts";
import { TableCard } from "../../shared/plan/CostCards.tsx";
import { costBasis } from "../../shared/plan/costs.ts";
import { type FullCheck, useFullCheck } from "../../shared/plan/evidence.ts";
import { PlanField } from "../../shared/plan/SubjectPicker.tsx";
import {
  choiceOf,
  inputsOf,
  type PlanChoice,
  planChoices,
  type Subject,
  subject,
  subjectOf,
  TODAY,
} from "../../shared/plan/subject.ts";
import { href, route, setParams } from "../../shared/router.ts";
import { study } from "../../shared/state/study.ts";
import { BothPlans } from "./BothPlans.tsx";
import {
  contrastSentence,
  costTable,
  equipmentTable,
  inputsTable,
  type Pair,
  type Side,
  securityTable,
} from "./contrast.ts";
import "./history.css";

function sideOf({ study, from, onStudy }: Subject, { value: check }: FullCheck): Side {
  const keptCost = onStudy || from?.kept.verdict === "unchecked" ? undefined : from?.kept.cost;
  return { study, plan: check?.plan ?? study.plan, cost: check?.cost ?? keptCost, check };
}

interface PickProps {
  letter: "A" | "B";
  choice: PlanChoice;
  check: FullCheck;
  onChange(ref: string): void;
}

function PlanCard({ letter, choice, check, onChange }: PickProps): JSX.Element {
  return (
    <section class={`card plan-side side-${letter.toLowerCase()}`} aria-label={`Plan ${letter}`}>
      <PlanField label={`Plan ${letter}`} value={choice.ref} onChange={onChange} />
      {check.error ? (
        <Callout tone="bad">{check.error}</Callout>
      ) : (
        <p class="muted">{check.value?.summary}</p>
      )}
      <JobProgress running={check.job} />
      {check.start && (
        <RunButton kind="plain" onClick={check.start} running={check.job}>
          Check {letter} in full
        </RunButton>
      )}
    </section>
  );
}

function Contrast({ first, second }: { first: PlanChoice; second: PlanChoice }): JSX.Element {
  const onStudy = route.value.params.get("on") === "study";
  const [a, b] = [subjectOf(first, onStudy), subjectOf(second, onStudy)];
  const [checkA, checkB] = [useFullCheck(a), useFullCheck(b)];
  const pair: Pair = [sideOf(a, checkA), sideOf(b, checkB)];
  const madeFor = ({ from }: Subject) => (from ? inputsOf(from) : study.value);
  const isSearch = ({ from }: Subject): boolean => from !== null && from.run.kind !== "check";
  const inputs = inputsTable([madeFor(a), madeFor(b)], isSearch(a) && isSearch(b));
  const [basisA, basisB] = [costBasis(a.study), costBasis(b.study)];
  const pick = (side: "a" | "b") => (ref: string) => setParams({ a: a.ref, b: b.ref, [side]: ref });
  return (
    <div class="stack" aria-busy={checkA.pending || checkB.pending}>
      <ViewHeader title={contrastSentence(pair) ?? "Two plans side by side"}>
        {onStudy || a.differences.length + b.differences.length === 0
          ? "Both are priced and checked by the study as it is now."
          : "Each is priced and checked by the inputs that it was made for."}
      </ViewHeader>
      <div class="columns">
        <PlanCard letter="A" choice={a} check={checkA} onChange={pick("a")} />
        <PlanCard letter="B" choice={b} check={checkB} onChange={pick("b")} />
      </div>
      {a.differences.length + b.differences.length > 0 && (
        <CheckField
          label="Judge both by the study as it is now"
          value={onStudy}
          onChange={(on) => setParams({ on: on ? "study" : null })}
        />
      )}
      <BothPlans pair={pair} />
      <div class="columns">
        <TableCard data={equipmentTable(pair)} />
        <TableCard data={costTable(pair)}>
          {basisA === basisB ? basisA : `A: ${basisA} B: ${basisB}`}
        </TableCard>
      </div>
      <div class="columns">
        <TableCard data={securityTable(pair)} />
        {inputs.rows.length > 0 ? (
          <TableCard data={inputs}>These are the inputs that each plan was made for.</TableCard>
        ) : (
          <Card title={inputs.title}>
            <p class="muted">None: both were made for the same inputs.</p>
          </Card>
        )}
      </div>
    </div>
  );
}

export default function SideBySide(): JSX.Element {
  const { params } = route.value;
  const plans = planChoices.value.filter(({ ref }) => ref !== TODAY.ref);
  const [a, b] = [choiceOf(params.get("a")), choiceOf(params.get("b"))];
  const chosen = subject.value.ref === TODAY.ref ? plans[0] : subject.value;
  const otherThan = (one: PlanChoice | undefined): PlanChoice | undefined =>
    plans.find(({ ref }) => ref !== one?.ref);
  // Unasked, the chosen plan is B, so that the sentence says what it changes.
  const second = b ?? (a ? (otherThan(a) ?? TODAY) : (chosen ?? TODAY));
  const first = a ?? (plans.length > 0 ? (otherThan(second) ?? TODAY) : undefined);
  if (first) return <Contrast first={first} second={second} />;
  return (
    <ViewHeader title="This study has no plans to set side by side yet.">
      <a href={href("plan")}>Find a plan</a> or <a href={href("hand")}>build one by hand</a>. Any two can then
      be compared here, whatever inputs each was made for.
    </ViewHeader>
  );
}
