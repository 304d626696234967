import type { JSX } from "preact";
import { Button, Callout, Card, ViewHeader } from "../../shared/components/index.ts";
import { saveHistory } from "../../shared/export/history.ts";
import { counted } from "../../shared/format.ts";
import { href, route } from "../../shared/router.ts";
import type { Run } from "../../shared/runs/record.ts";
import { runs } from "../../shared/runs/store.ts";
import { notifyFailure } from "../../shared/state/notices.ts";
import { study } from "../../shared/state/study.ts";
import { trouble } from "../../shared/storage/writer.ts";
import { deleteRuns, RunEntry } from "./RunEntry.tsx";
import { RunPage } from "./RunPage.tsx";
import "./history.css";

function RunList({
  title,
  listed,
  actions,
}: {
  title: string;
  listed: Run[];
  actions?: JSX.Element | false;
}) {
  if (listed.length === 0) return null;
  return (
    <Card title={title} actions={actions}>
      <ul class="run-list" aria-label={title}>
        {listed.map((run) => (
          <RunEntry key={run.id} run={run} />
        ))}
      </ul>
    </Card>
  );
}

export default function HistoryView(): JSX.Element {
  const { tail } = route.value;
  if (tail) return <RunPage id={tail} />;
  const all = runs.value;
  const [pinned, others] = [all.filter((run) => run.pinned), all.filter((run) => !run.pinned)];
  const spare = others.filter(({ status }) => status !== "running");
  const save = all.some(({ hasResult }) => hasResult) && (
    <Button icon="download" onClick={() => saveHistory().catch(notifyFailure)}>
      Save to a file
    </Button>
  );
  const clear = spare.length > 1 && (
    <Button kind="quiet" onClick={() => deleteRuns(spare)}>
      Delete these {spare.length}
    </Button>
  );
  return (
    <>
      <ViewHeader
        title={`${study.value.name || "This study"} has ${all.length > 0 ? counted(all.length, "run") : "no runs yet"}.`}
        actions={save}
      >
        {trouble.value
          ? "This browser is not storing them, so they last only while this tab is open."
          : "Each is kept in this browser with its inputs, and no later run or edit changes it."}
      </ViewHeader>
      {all.length === 0 && (
        <Callout>
          <a href={href("plan")}>Find a plan</a>, trace a frontier or compare methods, and the run appears
          here. Other studies have their own histories: they are under{" "}
          <a href={href("open")}>recent studies</a>.
        </Callout>
      )}
      <RunList title="Pinned" listed={pinned} />
      <RunList title={pinned.length > 0 ? "Other runs" : "Runs"} listed={others} actions={clear} />
    </>
  );
}
