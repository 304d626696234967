import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { MarkRow } from "#engine/types";
import { forMarking } from "../../../host/classList.ts";
import { csv } from "../../../host/csv.ts";
import { markTable, VERDICTS } from "../../../host/jobs/mark.ts";
import { DropZone } from "../../shared/components/DropZone.tsx";
import {
  Badge,
  Button,
  Callout,
  Card,
  type Column,
  IconButton,
  Table,
  type Tone,
} from "../../shared/components/index.ts";
import { download } from "../../shared/export/download.ts";
import { counted } from "../../shared/format.ts";
import { pool } from "../../shared/state/engine.ts";
import { job, runJob } from "../../shared/state/job.ts";
import { notify, notifyFailure } from "../../shared/state/notices.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import type { Assignment } from "./assignments.ts";
import {
  basisOf,
  keepHandIn,
  markWaiting,
  type Received,
  receive,
  received,
  removeHandIn,
  unmarked,
} from "./handIns.ts";
import { Strangers } from "./Strangers.tsx";
import "./teach.css";

/** The engine refuses a hand-in over 1 MB, so no more than a little over that need be read. */
const MOST_READ_BYTES = 2 ** 20 + 1;

const TONES: Record<MarkRow["verdict"], Tone> = {
  solved: "good",
  costly: "warning",
  fails: "bad",
  refused: "info",
  missing: "info",
};

/** A file that cannot be read, such as a folder, is passed on empty and listed as damaged. */
async function bytesOf(file: File): Promise<Uint8Array> {
  return new Uint8Array(
    await file
      .slice(0, MOST_READ_BYTES)
      .arrayBuffer()
      .catch(() => new ArrayBuffer(0)),
  );
}

type Row = MarkRow & { source: Received | undefined };

/** The kept marks, set against the class as it now stands. One that the exercise has outgrown is not shown. */
async function sheetOf(
  { exercise, students }: Assignment,
  files: Received[],
): Promise<{ rows: Row[]; waiting: number }> {
  if (files.length === 0) return { rows: [], waiting: 0 };
  const basis = await basisOf(exercise);
  const isCurrent = (file: Received): boolean => file.basis === basis(file.row);
  const own = files.map((file) =>
    isCurrent(file) || file.basis === null
      ? file.row
      : unmarked(file.row, "The exercise has changed since it was marked."),
  );
  const rows = await pool.call("tally", { exercise, rows: own, ...forMarking(students) }, { urgent: true });
  return {
    rows: rows.map((row, index) => ({ ...row, source: files[index] })),
    waiting: files.filter((file) => !isCurrent(file)).length,
  };
}

function removal({ source }: Row): JSX.Element | string {
  if (!source) return "";
  const remove = (): void => {
    removeHandIn(source);
    notify(`${source.name} was removed.`, { action: { label: "Undo", run: () => keepHandIn(source) } });
  };
  return <IconButton icon="trash" label={`Remove ${source.name}`} onClick={remove} />;
}

export function Marking({ assignment }: { assignment: Assignment }): JSX.Element {
  const { id, exercise, students } = assignment;
  const files = useMemo(() => received.value.filter((file) => file.assignment === id), [received.value, id]);
  const sheet = useAnswer(() => sheetOf(assignment, files), [exercise, students, files]);
  const { rows = [], waiting = 0 } = sheet.value ?? {};

  const mark = (): unknown =>
    runJob("Marking", ({ signal, report }) =>
      markWaiting(id, exercise, signal, (done, total) =>
        report({ detail: `Marked ${done} of ${total}`, fraction: done / total }),
      ),
    );
  const take = async (dropped: File[]): Promise<void> => {
    const read = await Promise.all(
      dropped.map(async (file) => ({ name: file.name, bytes: await bytesOf(file) })),
    );
    const known = await receive(id, exercise, read);
    if (known > 0) notify(`${counted(known, "file was", "files were")} here already.`);
    await mark();
  };
  const unit = exercise.study.network.cost_unit;
  const columns: Column<Row>[] = [
    {
      label: "Student",
      value: (row) => row.listed_as ?? row.student,
      render: (row) => <span class="student">{row.listed_as ?? row.student ?? "–"}</span>,
    },
    { label: "Variant", value: (row) => row.variant },
    { label: "Mark", unit: `of ${exercise.marking.out_of}`, value: (row) => row.points },
    {
      label: "Verdict",
      value: (row) => VERDICTS[row.verdict],
      render: (row) => <Badge tone={TONES[row.verdict]}>{VERDICTS[row.verdict]}</Badge>,
    },
    { label: "Cost", unit, value: (row) => row.cost },
    { label: "Best", unit, value: (row) => row.best_cost },
    {
      label: "Remark",
      value: (row) => row.remark,
      render: (row) => <span class="remark">{row.remark}</span>,
    },
    { label: "File", value: (row) => row.file },
    { label: "Remove", value: () => null, render: removal },
  ];
  const save = (
    <Button
      icon="download"
      disabled={sheet.pending}
      onClick={() => download(`${exercise.title} marks`, "csv", csv(markTable(exercise, rows)))}
    >
      Marks as CSV
    </Button>
  );
  const count = (verdict: MarkRow["verdict"]): number => rows.filter((row) => row.verdict === verdict).length;
  const [refused, missing] = [count("refused"), count("missing")];
  return (
    <Card title="3. Mark the hand-ins" actions={rows.length > 0 && save}>
      <DropZone action="Choose hand-ins" onFiles={(dropped) => take(dropped).catch(notifyFailure)}>
        Drop the students' files here. A late one joins the rest. Each plan is checked again; no mark is read
        from a file.
      </DropZone>
      {sheet.error && <Callout tone="bad">{sheet.error}</Callout>}
      {rows.length > 0 && (
        <div class="fields" aria-busy={sheet.pending}>
          {waiting > 0 && !sheet.pending && job.value === null && (
            <Callout tone="warning">
              {counted(waiting, "file has", "files have")} no mark for the exercise as it now stands.
              <Button onClick={mark}>Mark now</Button>
            </Callout>
          )}
          <Strangers assignment={assignment} rows={rows} />
          <p role="status">
            {counted(rows.length - refused - missing, "hand-in")} marked
            {refused > waiting && `, and ${counted(refused - waiting, "file")} that could not be`}.
            {missing > 0 && ` ${counted(missing, "student has", "students have")} handed in nothing.`}
          </p>
          <Table title="Marks" rows={rows} columns={columns} bare />
        </div>
      )}
    </Card>
  );
}
