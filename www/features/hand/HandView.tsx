import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { CheckResult, Plan, Study } from "#engine/types";
import { buildsNothing } from "../../../host/format.ts";
import { isIntact } from "../../../host/security.ts";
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
import { OwnSettings } from "../../shared/components/OwnSettings.tsx";
import { PhysicsField } from "../../shared/form/NetworkStep.tsx";
import { costUnit, significant } from "../../shared/format.ts";
import { HandBoard } from "../../shared/hand/HandPlanner.tsx";
import { type LiveCheck, useCheck } from "../../shared/hand/useCheck.ts";
import { CostCards } from "../../shared/plan/CostCards.tsx";
import { costLabel, countsPrices } from "../../shared/plan/costs.ts";
import { PlanMenu } from "../../shared/plan/PlanMenu.tsx";
import { answerTo, runningFor } from "../../shared/runs/shown.ts";
import { jobOf, keepAnswer, startRun } from "../../shared/runs/start.ts";
import { outcomeOf } from "../../shared/runs/store.ts";
import { SecurityField } from "../../shared/security/SecurityFields.tsx";
import { Scope, useRequest } from "../../shared/state/request.ts";
import { chooseSubject, setField, subjectChoice } from "../../shared/state/study.ts";
import { Comparison } from "./Comparison.tsx";
import "./hand.css";

/** A plan being built is the one that the other views turn to. */
function setPlan(plan: Plan | null): void {
  if (!plan) return;
  setField("plan", plan);
  if (subjectChoice.peek()?.ref !== "own") chooseSubject({ ref: "own" });
}

/** Short, and of much the same length whatever the plan, so that the diagram stays under the pointer. */
function headlineOf({ steady: verdict, error }: LiveCheck, { plan }: Study): string {
  if (error) return "This plan cannot be checked.";
  if (!verdict) return "Checking your plan…";
  if (verdict.status === "feasible") return "Your plan works.";
  const failed = verdict.states.filter(({ feasible }) => !feasible);
  if (buildsNothing(plan)) return "This grid needs your help.";
  if (failed.length === 0) return "Your plan breaks a limit.";
  return failed.some(isIntact) ? "Your plan is not enough yet." : "Your plan fails an outage.";
}

function Score({
  study,
  check,
  shown,
}: {
  study: Study;
  check: LiveCheck;
  shown: CheckResult | undefined;
}): JSX.Element {
  const isKept = answerTo("check", study) !== undefined;
  const keep = (): unknown =>
    check.verdict && keepAnswer("check", study, check.verdict, "A plan built by hand");
  const passes = check.steady?.status === "feasible";
  const badge = check.steady && <Badge tone={passes ? "good" : "bad"}>{passes ? "Passes" : "Fails"}</Badge>;
  return (
    <Card title="Your plan" actions={badge}>
      <Stats
        items={[
          {
            label: costLabel(study),
            value: shown ? significant(shown.cost.total) : "–",
            unit: costUnit(study),
          },
        ]}
      />
      <p class="note hand-summary">{shown?.summary}</p>
      <Button disabled={!check.verdict || isKept || buildsNothing(study.plan)} onClick={keep}>
        {isKept ? "Kept in the history" : "Keep in the history"}
      </Button>
    </Card>
  );
}

export default function HandView(): JSX.Element {
  const request = useRequest("hand");
  const subject = request.study;
  const check = useCheck(subject, subject.plan);
  const [comparing, setComparing] = useState(false);
  const lastVerdict = useRef(check.verdict);
  lastVerdict.current = check.verdict ?? lastVerdict.current;
  const own = lastVerdict.current;
  const best = answerTo("plan", subject);
  const outcome = outcomeOf(comparing ? best : undefined);
  const [result, running] = [outcome?.result, jobOf(runningFor("plan", subject))];

  const showBest = async (): Promise<void> => {
    if (!best) await startRun("plan", subject);
    setComparing(true);
  };
  const action = result ? (
    <Button onClick={() => setComparing(false)}>Hide the best</Button>
  ) : (
    <RunButton onClick={showBest} running={running}>
      Show me the best
    </RunButton>
  );
  const sized = subject.physics === "ac" && subject.equipment.reactive !== null;
  return (
    <Scope value={request}>
      <ViewHeader about={subject} title={headlineOf(check, subject)} actions={action}>
        Click a corridor to add a circuit, and right-click to remove one.{" "}
        {sized && "Reactive sources are sized for you."}
      </ViewHeader>
      <JobProgress running={running} />
      <Problems />
      {result && own && (
        <Comparison study={subject} own={own} result={result} onAdopt={() => setPlan(result.plan)} />
      )}
      <HandBoard
        study={subject}
        plan={subject.plan}
        onChange={setPlan}
        check={check}
        side={<Score study={subject} check={check} shown={check.verdict ?? own} />}
        more={
          <Card title="The test">
            <SecurityField />
            <PhysicsField />
            <OwnSettings />
          </Card>
        }
        last={
          own &&
          !buildsNothing(subject.plan) && (
            <>
              <div class="row">
                <PlanMenu of="own" />
              </div>
              {(!countsPrices(subject) || own.cost.total !== own.cost.investment) && (
                <CostCards study={subject} check={own} />
              )}
            </>
          )
        }
      />
    </Scope>
  );
}
