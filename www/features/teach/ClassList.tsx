/** The class of an exercise: typed as text, and shown with the variant that each student keeps. */

import type { JSX } from "preact";
import {
  applyEdit,
  type ClassEdit,
  classTable,
  editOf,
  enrolled,
  highestVariant,
  readClass,
  type Student,
  withAlias,
  withStudents,
} from "../../../host/classList.ts";
import { csv } from "../../../host/csv.ts";
import { FileButton } from "../../shared/components/FileButton.tsx";
import {
  Button,
  type Column,
  Fold,
  IconButton,
  Menu,
  Table,
  TextField,
} from "../../shared/components/index.ts";
import { download } from "../../shared/export/download.ts";
import { counted } from "../../shared/format.ts";
import { readFile } from "../../shared/readFile.ts";
import { pool } from "../../shared/state/engine.ts";
import { notify, notifyFailure } from "../../shared/state/notices.ts";
import { type Assignment, assignments, changeClass } from "./assignments.ts";

/** One line gone and one come may be a new student or a corrected name. Only the lecturer knows. */
function offerRenaming({ id, students }: Assignment, { gone, added }: ClassEdit): void {
  const [before, after] = [students.find(({ variant }) => variant === gone[0]), added[0]];
  if (gone.length !== 1 || added.length !== 1 || !before || !after) return;
  const isNew = (student: Student): boolean =>
    student.name === after.name && students.every(({ variant }) => variant !== student.variant);
  if (!assignments.peek().some((own) => own.id === id && own.students.some(isNew))) return;
  const renamed = { name: after.name, variant: before.variant, aliases: [...before.aliases, before.name] };
  const run = (): void =>
    changeClass(id, (all) =>
      all.filter((one) => !isNew(one)).map((one) => (one.variant === before.variant ? renamed : one)),
    );
  notify(`${before.name} has left the list, and ${after.name} has joined it with a new variant.`, {
    action: { label: "They are one student", run },
  });
}

export function ClassList({ assignment }: { assignment: Assignment }): JSX.Element {
  const { id, exercise, students } = assignment;
  const present = enrolled(students);
  const retype = (text: string): void => {
    try {
      const edit = editOf(students, text);
      changeClass(id, (stored) => applyEdit(stored, edit));
      offerRenaming(assignment, edit);
    } catch (error) {
      notifyFailure(error);
    }
  };
  const merge = (given: Student[]): void => changeClass(id, (stored) => withStudents(stored, given, true));
  const open = async (file: File): Promise<void> =>
    merge(readClass(await pool.call("decode", {}, { files: [await readFile(file)], urgent: true })));
  const others = assignments.value.filter((other) => other.id !== id && enrolled(other.students).length > 0);

  const aliases = ({ aliases }: Student): JSX.Element[] =>
    aliases.map((alias) => (
      <span key={alias} class="row">
        {alias}
        <IconButton
          icon="close"
          label={`Forget the name ${alias}`}
          onClick={() => changeClass(id, (stored) => withAlias(stored, alias, null))}
        />
      </span>
    ));
  const columns: Column<Student>[] = [
    { label: "Student", value: ({ name }) => name },
    { label: "Variant", value: ({ variant }) => (exercise.variants > 0 ? variant : null) },
    { label: "Also known as", value: (student) => student.aliases.join(", "), render: aliases },
  ];
  const beyond = exercise.variants > 0 && highestVariant(present) > exercise.variants;
  return (
    <>
      <TextField
        label="Class list"
        hint="Optional. One name a line. A student keeps their variant however the list changes, and it stays in this browser."
        error={beyond ? `The list needs ${counted(highestVariant(present), "variant")}.` : undefined}
        multiline
        value={present.map(({ name }) => name).join("\n")}
        onChange={retype}
      />
      <div class="row">
        <FileButton onFiles={([file]) => open(file).catch(notifyFailure)}>Add names from a file</FileButton>
        {others.length > 0 && (
          <Menu
            label="Add the class of…"
            items={others.map((other) => ({
              label: other.exercise.title,
              run: () => merge(enrolled(other.students)),
            }))}
          />
        )}
        {present.length > 0 && (
          <Button
            icon="download"
            onClick={() => download(`${exercise.title} class`, "csv", csv(classTable(students)))}
          >
            Class as CSV
          </Button>
        )}
      </div>
      {present.length > 0 && (
        <Fold title="Who has which variant" note={counted(present.length, "student")}>
          <Table title="Students" rows={present} columns={columns} bare />
        </Fold>
      )}
    </>
  );
}
