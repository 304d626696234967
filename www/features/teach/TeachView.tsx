import type { JSX } from "preact";
import type { Exercise } from "#engine/types";
import { FileButton } from "../../shared/components/FileButton.tsx";
import {
  Button,
  Card,
  IconButton,
  JobProgress,
  Menu,
  SelectField,
  TextField,
  ViewHeader,
} from "../../shared/components/index.ts";
import { readFile } from "../../shared/readFile.ts";
import { route, setParams } from "../../shared/router.ts";
import { pool } from "../../shared/state/engine.ts";
import { job } from "../../shared/state/job.ts";
import { notify, notifyFailure } from "../../shared/state/notices.ts";
import { study } from "../../shared/state/study.ts";
import { useAnswer, useEngine } from "../../shared/state/useEngine.ts";
import {
  type Assignment,
  addAssignment,
  assignments,
  loadAssignments,
  removeAssignment,
} from "./assignments.ts";
import { ExerciseForm } from "./ExerciseForm.tsx";
import { keepHandIn, loadHandIns, received, removeHandIn } from "./handIns.ts";
import { Marking } from "./Marking.tsx";
import { Sharing } from "./Sharing.tsx";

function begin(making: Promise<Exercise>): Promise<void> {
  const keep = (exercise: Exercise): void => {
    const id = Date.now();
    addAssignment({ id, exercise, students: [] });
    setParams({ set: id });
  };
  return making.then(keep, notifyFailure);
}

/** An exercise that is here already opens as it is, with its class and its marks. */
async function reopen(opening: Promise<Exercise>): Promise<void> {
  const textOf = async (exercise: Exercise): Promise<string> =>
    (await pool.call("save_exercise", { exercise }, { urgent: true })).text;
  const exercise = await opening;
  for (const known of assignments.peek().filter((own) => own.exercise.title === exercise.title)) {
    if ((await textOf(known.exercise).catch(() => "")) === (await textOf(exercise)))
      return setParams({ set: known.id });
  }
  return begin(opening);
}

function remove(assignment: Assignment): void {
  const files = received.peek().filter((file) => file.assignment === assignment.id);
  removeAssignment(assignment.id);
  files.forEach(removeHandIn);
  const run = (): void => {
    addAssignment(assignment);
    files.forEach(keepHandIn);
  };
  const what = files.length > 0 ? ", with its marks" : "";
  notify(`"${assignment.exercise.title}" was deleted${what}.`, { action: { label: "Undo", run } });
}

async function fromFile(file: File): Promise<Exercise> {
  return pool.call("open_exercise", { name: file.name }, { files: [await readFile(file)], urgent: true });
}

/** Without its answer, which a student could otherwise ask to see. */
async function fromBuiltin(name: string): Promise<Exercise> {
  return { ...(await pool.call("open_exercise", { name }, { urgent: true })), answer: null };
}

function Sources({ current }: { current: Assignment | undefined }): JSX.Element {
  const builtins = useEngine("exercises", {}).value ?? [];
  const options = assignments.value.map(({ id, exercise }) => ({
    value: id,
    label: `${exercise.title} (${new Date(id).toLocaleDateString("en", { dateStyle: "medium" })})`,
  }));
  return (
    <Card title={current ? "Your exercises" : "Make your first exercise"}>
      {current && (
        <div class="row">
          <SelectField
            label="Exercise"
            bare
            options={options}
            value={current.id}
            onChange={(set) => setParams({ set })}
          />
          <IconButton icon="trash" label="Delete this exercise" onClick={() => remove(current)} />
        </div>
      )}
      <div class="row">
        <Button
          kind={current ? "plain" : "primary"}
          icon="plus"
          onClick={() => begin(pool.call("draft_exercise", { study: study.value }, { urgent: true }))}
        >
          New from the open study
        </Button>
        <Menu
          label="New from a built-in exercise"
          items={builtins.map(({ name, title }) => ({ label: title, run: () => begin(fromBuiltin(name)) }))}
        />
        <FileButton onFiles={([file]) => reopen(fromFile(file)).catch(notifyFailure)}>
          Open an exercise file
        </FileButton>
        <TextField
          label="Link to an exercise"
          bare
          placeholder="Or paste its link"
          value=""
          onChange={(name) =>
            reopen(pool.call("open_exercise", { name: name.trim() }, { urgent: true })).catch(notifyFailure)
          }
        />
      </div>
    </Card>
  );
}

function Steps({ assignment }: { assignment: Assignment }): JSX.Element {
  const { exercise } = assignment;
  const problems = useEngine("review_exercise", { exercise }).value ?? [];
  return (
    <>
      <div class="columns">
        <ExerciseForm assignment={assignment} problems={problems} />
        <Sharing assignment={assignment} problems={problems} />
      </div>
      <JobProgress />
      <Marking assignment={assignment} />
    </>
  );
}

export default function TeachView(): JSX.Element {
  const { pending } = useAnswer(() => Promise.all([loadAssignments(), loadHandIns()]), []);
  const all = assignments.value;
  const current = all.find(({ id }) => String(id) === route.value.params.get("set")) ?? all.at(-1);
  const stop = job.value?.stop;
  return (
    <>
      <ViewHeader
        title="Set an exercise, and mark it"
        actions={
          stop && (
            <Button icon="stop" onClick={stop}>
              Stop
            </Button>
          )
        }
      >
        Any study can be an exercise. The link carries all of it, so students need no account, and nothing is
        sent to a server.
      </ViewHeader>
      {pending ? <div aria-busy /> : <Sources current={current} />}
      {current && <Steps key={current.id} assignment={current} />}
    </>
  );
}
