import type { JSX } from "preact";
import type { Problem } from "#engine/types";
import { Button, Card, CheckField, Fold, NumberField, TextField } from "../../shared/components/index.ts";
import { counted } from "../../shared/format.ts";
import { navigate } from "../../shared/router.ts";
import { valueAt, withValue } from "../../shared/state/path.ts";
import { openStudy } from "../../shared/state/study.ts";
import { type Assignment, changeExercise } from "./assignments.ts";

export interface Props {
  assignment: Assignment;
  problems: Problem[];
}

/** Ties a field to a part of the exercise, as `path` ties one to the open study. */
export function fieldOf<Value>({ assignment: { id, exercise }, problems }: Props, path: string) {
  return {
    value: valueAt(exercise, path) as Value,
    onChange: (value: Value) => changeExercise(id, (stored) => withValue(stored, path, value)),
    error: problems.find((problem) => problem.path === path)?.message,
  };
}

export function ExerciseForm(props: Props): JSX.Element {
  const { exercise } = props.assignment;
  const lines = (key: "hints" | "explanation") => ({
    multiline: true,
    value: exercise[key].join("\n"),
    onChange: (text: string) =>
      fieldOf<string[]>(props, key).onChange(text.split("\n").filter((line) => line.trim())),
  });
  const share = (path: string) => ({ ...fieldOf<number | null>(props, path), scale: 100, unit: "%" });
  const { name, network } = exercise.study;
  const openIt = (): void => {
    openStudy(exercise.study);
    navigate("plan");
  };
  return (
    <Card
      title="1. Write the exercise"
      actions={
        <Button kind="quiet" onClick={openIt}>
          Open its study
        </Button>
      }
    >
      <p class="note">
        It holds its own copy of the study {name}, with {counted(network.buses.length, "bus", "buses")}.
      </p>
      <TextField label="Title" {...fieldOf<string>(props, "title")} />
      <TextField label="Goal" multiline {...fieldOf<string>(props, "goal")} />
      <TextField label="Hints" hint="One a line. Students ask for them in turn." {...lines("hints")} />
      <TextField
        label="Worked explanation"
        hint="One paragraph a line. Shown once it is solved."
        {...lines("explanation")}
      />
      <Fold title="Marking" note={`Out of ${exercise.marking.out_of}`}>
        <p class="note">
          A plan that fails earns nothing. The part for cost falls from all at the best cost to none at twice
          that.
        </p>
        <div class="pair">
          <NumberField label="Full mark" min={0.01} {...fieldOf<number | null>(props, "marking.out_of")} />
          <NumberField label="For a plan that works" min={0} max={100} {...share("marking.feasible_share")} />
          <NumberField label="Tolerance on cost" min={0} max={100} {...share("marking.tolerance")} />
        </div>
        <CheckField
          label="Students may run the study's search method"
          {...fieldOf<boolean>(props, "offers_search")}
        />
      </Fold>
    </Card>
  );
}
