import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { MarkRow } from "#engine/types";
import { csv } from "../../../host/csv.ts";
import { markBatch, markTable, parseClassList, VERDICTS } from "../../../host/jobs/mark.ts";
import { DropZone } from "../../shared/components/DropZone.tsx";
import { Badge, Button, Card, type Column, Table, type Tone } from "../../shared/components/index.ts";
import { download } from "../../shared/export/download.ts";
import { counted } from "../../shared/format.ts";
import { pool } from "../../shared/state/engine.ts";
import { runJob } from "../../shared/state/job.ts";
import type { Assignment } from "./assignments.ts";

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

export function Marking({ assignment }: { assignment: Assignment }): JSX.Element {
  const { exercise, classList } = assignment;
  const [marked, setMarked] = useState<{ assignment: Assignment; rows: MarkRow[] }>();
  const rows = marked?.assignment === assignment ? marked.rows : [];

  const mark = (dropped: File[]): unknown =>
    runJob("Marking", async ({ signal, report }) => {
      const files = await Promise.all(
        dropped.map(async (file) => ({ name: file.name, bytes: await bytesOf(file) })),
      );
      const rows = await markBatch(pool, exercise, files, {
        classList: parseClassList(classList),
        signal,
        onProgress: ({ done, total }) =>
          report({ detail: `Marked ${done} of ${total}`, fraction: done / total }),
      });
      setMarked({ assignment, rows });
    });
  const unit = exercise.study.network.cost_unit;
  const columns: Column<MarkRow>[] = [
    { label: "Student", value: (row) => row.student },
    { label: "Variant", value: (row) => row.variant },
    { label: "Mark", unit: `of ${exercise.marking.out_of}`, value: (row) => row.points },
    {
      label: "Verdict",
      value: (row) => VERDICTS[row.verdict],
      render: (row) => <Badge tone={TONES[row.verdict]}>{VERDICTS[row.verdict]}</Badge>,
    },
    { label: "Cost", unit, value: (row) => row.cost },
    { label: "Best", unit, value: (row) => row.best_cost },
    { label: "Remark", value: (row) => row.remark },
    { label: "File", value: (row) => row.file },
  ];
  const save = (
    <Button
      icon="download"
      onClick={() => download(`${exercise.title} marks`, "csv", csv(markTable(exercise, rows)))}
    >
      Marks as CSV
    </Button>
  );
  const count = (test: (row: MarkRow) => boolean): number => rows.filter(test).length;
  return (
    <Card title="3. Mark the hand-ins" actions={rows.length > 0 && save}>
      <DropZone action="Choose hand-ins" onFiles={mark}>
        Drop all the students' files here. Each plan is checked again; no mark is read from a file.
      </DropZone>
      {rows.length > 0 && (
        <>
          <p role="status">
            {counted(
              count((row) => row.points !== null),
              "hand-in",
            )}{" "}
            marked, and{" "}
            {counted(
              count((row) => row.verdict === "refused"),
              "file",
            )}{" "}
            that could not be.
          </p>
          <Table title="Marks" rows={rows} columns={columns} bare />
        </>
      )}
    </Card>
  );
}
