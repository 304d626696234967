import type { ComponentChildren, JSX } from "preact";
import { Callout, Card, ViewHeader, Workspace } from "../../shared/components/index.ts";
import { OwnSettings } from "../../shared/components/OwnSettings.tsx";
import type { OperatedSubject } from "../../shared/plan/useSubject.tsx";
import type { Answer } from "../../shared/state/useEngine.ts";

interface AnalysisProps {
  /** The heading until there is an answer. */
  name: string;
  answer: Answer<{ status: string; summary: string; warnings: string[] }>;
  subject: OperatedSubject;
  explanation: ComponentChildren;
  settings: ComponentChildren;
  children: ComponentChildren;
}

/** The frame of an analysis: its answer's first sentence on top, the rest beside the settings. */
export function Analysis({
  name,
  answer,
  subject,
  explanation,
  settings,
  children,
}: AnalysisProps): JSX.Element {
  const [headline, ...details] = answer.value?.summary.split(/(?<=\.) (?=[A-Z])/) ?? [];
  const side = (
    <>
      <Card title="Settings">
        <div class="fields">
          {settings}
          <p class="note">{explanation}</p>
          <OwnSettings />
        </div>
      </Card>
      {answer.value?.warnings.map((warning) => (
        <Callout key={warning} tone="warning">
          {warning}
        </Callout>
      ))}
    </>
  );
  return (
    <div class="stack" aria-busy={answer.pending || subject.pending}>
      <ViewHeader
        about={subject.study}
        title={headline ?? (subject.pending ? "Working out the plan's dispatch…" : name)}
      >
        {details.join(" ")}
      </ViewHeader>
      {subject.picker}
      <Workspace side={side}>
        {answer.error && <Callout tone="bad">{answer.error}</Callout>}
        {children}
      </Workspace>
    </div>
  );
}
