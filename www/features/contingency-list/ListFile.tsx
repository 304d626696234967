import type { JSX } from "preact";
import { withContingencies } from "../../../host/contingencies.ts";
import { FileButton } from "../../shared/components/FileButton.tsx";
import { Button } from "../../shared/components/index.ts";
import { download } from "../../shared/export/download.ts";
import { counted } from "../../shared/format.ts";
import { readFile } from "../../shared/readFile.ts";
import { pool } from "../../shared/state/engine.ts";
import { notify, notifyFailure } from "../../shared/state/notices.ts";
import { editStudy, study, studyId } from "../../shared/state/study.ts";

/** Adds a file's contingencies to the list. A file with an error adds none. */
async function open([file]: [File, ...File[]]): Promise<void> {
  const [asked, id] = [study.peek(), studyId.peek()];
  const options = { files: [await readFile(file)], urgent: true };
  const read = await pool.call("read_contingencies", { study: asked, name: file.name }, options);
  if (id !== studyId.peek()) return;
  const before = study.peek().criteria.contingency_list.length;
  editStudy((own) => withContingencies(own, read));
  const added = study.peek().criteria.contingency_list.length - before;
  const known = read.contingencies.length - added;
  const parts = [
    `Added ${counted(added, "contingency", "contingencies")} from ${file.name}.`,
    known > 0 && `The list already had the other ${known}.`,
    ...read.assumed,
  ];
  notify(parts.filter(Boolean).join(" "));
}

async function save(): Promise<void> {
  const { name, criteria } = study.peek();
  const text = await pool.call(
    "write_contingencies",
    { contingencies: criteria.contingency_list },
    { urgent: true },
  );
  download(`${name} contingency list`, "csv", text);
}

export function OpenList(): JSX.Element {
  return <FileButton onFiles={open}>Open a list</FileButton>;
}

export function SaveList(): JSX.Element {
  return (
    <Button icon="download" onClick={() => save().catch(notifyFailure)}>
      CSV
    </Button>
  );
}
