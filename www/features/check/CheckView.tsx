/** Any plan in every state of its study, with what it costs. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Reason } from "../../../host/jobs/explain.ts";
import {
  Badge,
  Button,
  Callout,
  JobProgress,
  Problems,
  RunButton,
  ViewHeader,
} from "../../shared/components/index.ts";
import { CheckedPlan } from "../../shared/plan/CheckedPlan.tsx";
import { CostCards } from "../../shared/plan/CostCards.tsx";
import { useFullCheck } from "../../shared/plan/evidence.ts";
import { PlanItems } from "../../shared/plan/PlanItems.tsx";
import { PlanMenu } from "../../shared/plan/PlanMenu.tsx";
import { useChosenPlan } from "../../shared/plan/useSubject.tsx";
import { problems } from "../../shared/state/problems.ts";

export default function CheckView(): JSX.Element {
  const subject = useChosenPlan();
  const { study } = subject;
  const { value: check, error, pending, start, job, keep } = useFullCheck(subject);
  const [explained, explain] = useState<{ of: unknown; reason: Reason | null }>();
  const reason = explained && explained.of === check ? explained.reason : null;
  const passes = check?.status === "feasible";
  const action = start ? (
    <RunButton onClick={start} running={job}>
      Check in full
    </RunButton>
  ) : (
    keep && <Button onClick={keep}>Keep in the history</Button>
  );
  return (
    <div class="stack" aria-busy={pending}>
      <ViewHeader
        about={study}
        title={check?.summary ?? (pending ? "Checking the plan…" : "Check a plan in full")}
        actions={action}
      >
        {check && <Badge tone={passes ? "good" : "bad"}>{passes ? "Passes" : "Fails"}</Badge>} Every stage,
        period and outage of the study is solved, with no shortcuts.
      </ViewHeader>
      <JobProgress running={job} />
      {subject.picker}
      {error && (problems.value.length > 0 ? <Problems /> : <Callout tone="bad">{error}</Callout>)}
      <CheckedPlan
        study={study}
        check={check}
        draft={check ? undefined : study.plan}
        reason={reason}
        onLeaveReason={() => explain(undefined)}
      />
      {check && (
        <>
          <PlanItems
            study={study}
            check={check}
            picked={reason}
            onPick={(reason) => explain({ of: check, reason })}
          >
            <PlanMenu of={subject.ref} />
          </PlanItems>
          <CostCards study={study} check={check} />
        </>
      )}
    </div>
  );
}
