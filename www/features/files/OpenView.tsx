import type { JSX } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { ImportReport } from "#engine/types";
import { DropZone } from "../../shared/components/DropZone.tsx";
import { Button, Callout, Card, Problems, ViewHeader } from "../../shared/components/index.ts";
import { Diagram } from "../../shared/diagram/Diagram.tsx";
import { saveTemplate } from "../../shared/export/study.ts";
import { navigate } from "../../shared/router.ts";
import { notifyFailure } from "../../shared/state/notices.ts";
import { NO_PLAN, opening, study } from "../../shared/state/study.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import { Expansion } from "./Expansion.tsx";
import { imported, isImporting, openFiles, openText } from "./opening.ts";
import { Recent } from "./Recent.tsx";
import "./files.css";

const FORMATS: Record<ImportReport["format"], string> = {
  builtin: "a built-in case",
  study: "a Gridwright study",
  link: "a Gridwright study",
  matpower: "a MATPOWER case",
  "psse-raw": "a PSS/E RAW case",
  tables: "tables",
};

function Findings({ title, lines }: { title: string; lines: string[] }): JSX.Element | null {
  if (lines.length === 0) return null;
  return (
    <div>
      <h3>{title}</h3>
      <ul class="findings">
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </div>
  );
}

function Imported({ name, report }: { name: string; report: ImportReport }): JSX.Element {
  const current = study.value;
  const flow = useEngine("flow", { study: useMemo(() => ({ ...current, plan: NO_PLAN }), [current]) });
  const canPlan = current.network.corridors.some((corridor) => corridor.max_new > 0);
  const format = report.tool ? `a network of ${report.tool}` : FORMATS[report.format];
  const onwards = (
    <Button kind={canPlan ? "primary" : "plain"} onClick={() => navigate(canPlan ? "plan" : "flow")}>
      {canPlan ? "Go to the planner" : "See the power flow"}
    </Button>
  );
  return (
    <>
      <ViewHeader title={`${name} was read as ${format}.`} actions={onwards}>
        {flow.value?.summary}
      </ViewHeader>
      <Problems />
      <div class="columns" aria-busy={flow.pending}>
        <div class="stack">
          <Card title="Import report">
            {report.warnings.length > 0 && (
              <Callout tone="warning">
                <Findings title="Looks wrong" lines={report.warnings} />
              </Callout>
            )}
            <Findings title="Read" lines={report.read} />
            <Findings title="Assumed" lines={report.assumed} />
            <Findings title="Left out" lines={report.left_out} />
          </Card>
          <Diagram
            small
            title="The network as read"
            network={current.network}
            snapshot={flow.value?.snapshot}
          />
        </div>
        <Expansion study={current} />
      </div>
    </>
  );
}

/** Takes a paste anywhere on the view, except in a field that wants it for itself. */
function openPasted(event: ClipboardEvent): void {
  if (event.target instanceof Element && event.target.matches("input, textarea:not(.paste)")) return;
  const [files, text] = [[...(event.clipboardData?.files ?? [])], event.clipboardData?.getData("text") ?? ""];
  event.preventDefault();
  // A spreadsheet copies its cells as text and as a picture, so text goes first.
  if (text.trim()) void openText(text);
  else if (files.length > 0) void openFiles(files);
}

function Sources({ title }: { title: string }): JSX.Element {
  useEffect(() => {
    addEventListener("paste", openPasted);
    return () => removeEventListener("paste", openPasted);
  }, []);
  const template = (format: "xlsx" | "csv") => () => saveTemplate(format).catch(notifyFailure);
  return (
    <Card title={title}>
      <div aria-busy={isImporting.value}>
        <DropZone action="Choose files" onFiles={openFiles}>
          {isImporting.value
            ? "Reading…"
            : "Drop a case of MATPOWER, PSS/E, PyPSA or pandapower, a workbook, a folder of tables or a saved study."}
        </DropZone>
      </div>
      <div class="control">
        <textarea
          class="paste"
          rows={2}
          aria-label="Paste a case or a share link"
          placeholder="Or paste a case or a share link here"
        />
      </div>
      <div class="row">
        <span class="note">No file yet? Fill in a template:</span>
        <Button kind="quiet" icon="download" onClick={template("xlsx")}>
          Workbook
        </Button>
        <Button kind="quiet" icon="download" onClick={template("csv")}>
          CSV tables
        </Button>
      </div>
    </Card>
  );
}

export default function OpenView(): JSX.Element {
  const fresh = imported.value?.opening === opening.value ? imported.value : null;
  const lacksOffers = study.value.network.corridors.every((corridor) => corridor.max_new === 0);
  return (
    <>
      {fresh ? (
        <Imported {...fresh} />
      ) : (
        <ViewHeader title="Open my grid">
          Bring the file you already have. It is read in this browser, and nothing is uploaded.
        </ViewHeader>
      )}
      <div class="columns">
        <Sources title={fresh ? "Open another" : "From a file"} />
        <Recent />
      </div>
      {!fresh && lacksOffers && study.value.network.corridors.length > 0 && <Expansion study={study.value} />}
    </>
  );
}
