import type { JSX } from "preact";
import type { MarkRow } from "#engine/types";
import { enrolled, plainName, withAlias, withStudents } from "../../../host/classList.ts";
import { Button, Callout, SelectField } from "../../shared/components/index.ts";
import { type Assignment, changeClass } from "./assignments.ts";

/** Names on hand-ins that are not on the class list, each with a way to match it to one that is. */
export function Strangers({
  assignment,
  rows,
}: {
  assignment: Assignment;
  rows: MarkRow[];
}): JSX.Element | null {
  const { id, exercise, students } = assignment;
  const present = enrolled(students);
  const strangers = new Map(
    rows.flatMap(({ student, variant, listed_as }) =>
      student && listed_as === null ? [[plainName(student), { name: student, variant: variant ?? 0 }]] : [],
    ),
  );
  if (present.length === 0 || strangers.size === 0) return null;

  const choices = (worked: number) => [
    { value: 0, label: "Choose a student" },
    // Whoever was given the variant is the likeliest.
    ...present
      .toSorted((a, b) => Number(b.variant === worked) - Number(a.variant === worked))
      .map(({ name, variant }) => ({
        value: variant,
        label: exercise.variants > 0 ? `${name}, variant ${variant}` : name,
      })),
  ];
  return (
    <Callout tone="warning">
      <div class="fields">
        <p>
          These names are not on the class list. Match each once, and its hand-ins count for that student.
        </p>
        {[...strangers.values()].map(({ name, variant }) => (
          <div key={name} class="stranger">
            <SelectField
              label={`Who is ${name}?`}
              options={choices(variant)}
              value={0}
              onChange={(own) => changeClass(id, (stored) => withAlias(stored, name, own))}
            />
            <Button
              onClick={() =>
                changeClass(id, (stored) =>
                  withStudents(stored, [{ name, variant, aliases: [] }], variant > 0),
                )
              }
            >
              Add as a new student
            </Button>
          </div>
        ))}
      </div>
    </Callout>
  );
}
