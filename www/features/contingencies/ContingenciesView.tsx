import type { JSX } from "preact";
import { hasContingencies } from "../../../host/security.ts";
import {
  Button,
  Callout,
  Card,
  JobProgress,
  RunButton,
  Term,
  ViewHeader,
  Workspace,
} from "../../shared/components/index.ts";
import { OwnSettings } from "../../shared/components/OwnSettings.tsx";
import { PhysicsField } from "../../shared/components/PhysicsField.tsx";
import { useChosenPlan } from "../../shared/plan/useSubject.tsx";
import { SecurityFields } from "../../shared/security/SecurityFields.tsx";
import { useContingencies } from "../../shared/security/useContingencies.ts";
import { Scope, useRequest } from "../../shared/state/request.ts";
import { Report } from "./Report.tsx";

export default function ContingenciesView(): JSX.Element {
  const subject = useChosenPlan();
  const request = useRequest("contingencies", subject.study);
  const { study } = request;
  const { value: result, error, pending, start, job, keep } = useContingencies(study, subject.name);
  const action = start ? (
    <RunButton onClick={start} running={job}>
      Solve every contingency
    </RunButton>
  ) : (
    keep && <Button onClick={keep}>Keep in the history</Button>
  );
  const side = (
    <Card title="Settings">
      <div class="fields">
        <PhysicsField />
        <SecurityFields />
        <p class="note">
          Each <Term name="contingency">contingency</Term> strikes at the peak
          {study.operation.stages.length > 1 && " of the last stage"}. Today's grid is run at the same demand
          as the planned one.
        </p>
        <OwnSettings />
      </div>
    </Card>
  );
  return (
    <Scope value={request}>
      <div class="stack" aria-busy={pending}>
        <ViewHeader
          about={study}
          title={result?.summary ?? (pending ? "Solving every contingency…" : "Contingency report")}
          actions={action}
        >
          {result?.without_plan
            ? `Without the plan: ${result.without_plan.summary}`
            : "What each contingency overloads, and the redispatch that cures it."}
        </ViewHeader>
        <JobProgress running={job} />
        {subject.picker}
        <Workspace side={side}>
          {error && <Callout tone="bad">{error}</Callout>}
          {!hasContingencies(study.criteria) && (
            <Callout>
              <span>This study has no contingencies.</span>
              <Button onClick={() => request.set({ "criteria.security": "circuit" })}>
                Lose each circuit in turn
              </Button>
            </Callout>
          )}
          <Report study={study} result={result} />
        </Workspace>
      </div>
    </Scope>
  );
}
