/** Variants, and the links that carry them to students. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Exercise } from "#engine/types";
import { csv } from "../../../host/csv.ts";
import { openVariant } from "../../../host/jobs/mark.ts";
import { Button, Callout, Card, type Column, NumberField, Table } from "../../shared/components/index.ts";
import { exerciseRoute } from "../../shared/exerciseLink.ts";
import { download } from "../../shared/export/download.ts";
import { addressOf, LinkBox } from "../../shared/export/LinkBox.tsx";
import { pool } from "../../shared/state/engine.ts";
import { job, runJob } from "../../shared/state/job.ts";
import { useEngine } from "../../shared/state/useEngine.ts";
import { ClassList } from "./ClassList.tsx";
import { fieldOf, type Props } from "./ExerciseForm.tsx";

interface Solved {
  variant: number;
  cost: number | null;
}

function numbersOf({ variants }: Exercise): number[] {
  return variants === 0 ? [0] : Array.from({ length: variants }, (_, index) => index + 1);
}

/** Solves every variant, so that no student is given one that has no answer. */
function VariantCheck({ exercise }: { exercise: Exercise }): JSX.Element {
  const [checked, setChecked] = useState<{ exercise: Exercise; rows: Solved[] }>();
  const rows = checked?.exercise === exercise ? checked.rows : [];
  const numbers = numbersOf(exercise);
  const check = (): unknown =>
    runJob("Solving the variants", async ({ signal, report }) => {
      const found: Solved[] = [];
      for (const variant of numbers) {
        report({ detail: `Variant ${variant}`, fraction: found.length / numbers.length });
        const standard = await (await openVariant(pool, exercise, variant)).findStandard(signal);
        found.push({ variant, cost: standard?.cost ?? null });
        setChecked({ exercise, rows: [...found] });
      }
    });
  const unsolved = rows.filter(({ cost }) => cost === null).map(({ variant }) => variant);
  const columns: Column<Solved>[] = [
    { label: "Variant", value: (row) => row.variant },
    { label: "Cost to match", unit: exercise.study.network.cost_unit, value: (row) => row.cost },
  ];
  return (
    <>
      <Button icon="check" disabled={job.value !== null} onClick={check}>
        Check that every variant can be solved
      </Button>
      {unsolved.length > 0 && (
        <Callout tone="warning">
          No plan was found for variant {unsolved.join(", ")}. Change the loads less, or offer more to build.
        </Callout>
      )}
      {unsolved.length === 0 && rows.length === numbers.length && (
        <Callout tone="good">Every variant has a plan that works.</Callout>
      )}
      {rows.length > 0 && <Table title="Cost to match by variant" rows={rows} columns={columns} />}
    </>
  );
}

export function Sharing(form: Props): JSX.Element {
  const { exercise, students } = form.assignment;
  const saving = useEngine("save_exercise", { exercise });
  const saved = saving.error ? undefined : saving.value;
  const saveLinks = (packed: string): void => {
    const rows = numbersOf(exercise).flatMap((number) => {
      const owner = students.find(({ variant }) => variant === number);
      return owner?.left ? [] : [[owner?.name ?? "", number, addressOf(exerciseRoute(packed, number))]];
    });
    download(`${exercise.title} links`, "csv", csv([["Student", "Variant", "Link"], ...rows]));
  };
  return (
    <Card title="2. Give it to the class">
      <div class="pair">
        <NumberField
          label="Variants"
          hint="0 gives all the same loads."
          integer
          max={1000}
          {...fieldOf<number | null>(form, "variants")}
        />
        <NumberField
          label="Loads change by up to"
          hint="Settle this before you send the link."
          unit="%"
          scale={100}
          min={0}
          max={50}
          disabled={exercise.variants === 0}
          {...fieldOf<number | null>(form, "load_spread")}
        />
      </div>
      <ClassList assignment={form.assignment} />
      <div class="fields" aria-busy={saving.pending}>
        {saving.error && <Callout tone="bad">{saving.error}</Callout>}
        {saved && (
          <>
            <LinkBox label="Link for the class" fragment={exerciseRoute(saved.packed)} />
            <div class="row">
              <a class="button" href={exerciseRoute(saved.packed)}>
                Try it as a student
              </a>
              <Button
                icon="download"
                onClick={() => download(`${exercise.title} exercise`, "json", saved.text)}
              >
                Exercise file
              </Button>
              {exercise.variants > 0 && (
                <Button icon="download" onClick={() => saveLinks(saved.packed)}>
                  A link for each student
                </Button>
              )}
            </div>
            <VariantCheck exercise={exercise} />
          </>
        )}
      </div>
    </Card>
  );
}
