import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { CheckResult, Plan, Study } from "#engine/types";
import { buildsNothing } from "../../../host/format.ts";
import {
  Badge,
  Button,
  Card,
  JobProgress,
  Problems,
  RunButton,
  Stats,
  ViewHeader,
} from "../../shared/components/index.ts";
import { PhysicsField } from "../../shared/form/NetworkStep.tsx";
import { SecurityField } from "../../shared/form/SurviveStep.tsx";
import { significant } from "../../shared/format.ts";
import { HandBoard } from "../../shared/hand/HandPlanner.tsx";
import { type LiveCheck, useCheck } from "../../shared/hand/useCheck.ts";
import { findPlan } from "../../shared/state/search.ts";
import { isCurrent, planned, setField, study } from "../../shared/state/study.ts";
import { Comparison } from "./Comparison.tsx";
import "./hand.css";

function setPlan(plan: Plan | null): void {
  if (plan) setField("plan", plan);
}

/** Short, and of much the same length whatever the plan, so that the diagram stays under the pointer. */
function headlineOf({ steady: verdict, error }: LiveCheck, { plan }: Study): string {
  if (error) return "This plan cannot be checked.";
  if (!verdict) return "Checking your plan…";
  if (verdict.status === "feasible") return "Your plan works.";
  const failed = verdict.states.filter(({ feasible }) => !feasible);
  if (buildsNothing(plan)) return "This grid needs your help.";
  if (failed.length === 0) return "Your plan breaks a limit.";
  return failed.some(({ outage }) => outage === null)
    ? "Your plan is not enough yet."
    : "Your plan fails an outage.";
}

function Score({ check, shown }: { check: LiveCheck; shown: CheckResult | undefined }): JSX.Element {
  const passes = check.steady?.status === "feasible";
  const badge = check.steady && <Badge tone={passes ? "good" : "bad"}>{passes ? "Passes" : "Fails"}</Badge>;
  return (
    <Card title="Your plan" actions={badge}>
      <Stats
        items={[
          {
            label: "Cost",
            value: shown ? significant(shown.cost.total) : "–",
            unit: study.value.network.cost_unit,
          },
        ]}
      />
      <p class="note hand-summary">{shown?.summary}</p>
    </Card>
  );
}

export default function HandView(): JSX.Element {
  const subject = study.value;
  const check = useCheck(subject, subject.plan);
  const [comparing, setComparing] = useState(false);
  const lastVerdict = useRef(check.verdict);
  lastVerdict.current = check.verdict ?? lastVerdict.current;
  const [own, result] = [
    lastVerdict.current,
    comparing && isCurrent.value ? planned.value?.result : undefined,
  ];

  const showBest = async (): Promise<void> => {
    if (!isCurrent.value) await findPlan();
    setComparing(true);
  };
  const action = result ? (
    <Button onClick={() => setComparing(false)}>Hide the best</Button>
  ) : (
    <RunButton onClick={showBest}>Show me the best</RunButton>
  );
  const sized = subject.physics === "ac" && subject.equipment.reactive !== null;
  return (
    <>
      <ViewHeader title={headlineOf(check, subject)} actions={action}>
        Click a corridor to add a circuit, and right-click to remove one.{" "}
        {sized && "Reactive sources are sized for you."}
      </ViewHeader>
      <JobProgress />
      <Problems />
      {result && own && (
        <Comparison study={subject} own={own} result={result} onAdopt={() => setPlan(result.plan)} />
      )}
      <HandBoard
        study={subject}
        plan={subject.plan}
        onChange={setPlan}
        check={check}
        side={<Score check={check} shown={check.verdict ?? own} />}
        more={
          <Card title="The test">
            <SecurityField />
            <PhysicsField />
          </Card>
        }
      />
    </>
  );
}
