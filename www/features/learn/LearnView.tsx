import type { JSX } from "preact";
import { openVariant } from "../../../host/jobs/mark.ts";
import { Badge, Callout, Card, NumberField, ViewHeader } from "../../shared/components/index.ts";
import { href, route, setParams } from "../../shared/router.ts";
import { pool } from "../../shared/state/engine.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import { Attempt } from "./Attempt.tsx";
import { loadProgress, progressName } from "./progress.ts";
import "./learn.css";

async function listExercises() {
  const entries = await pool.call("exercises", {}, { urgent: true });
  return Promise.all(
    entries.map(async (entry) => ({ ...entry, ...(await loadProgress(progressName(entry.name, 0))) })),
  );
}

function Contents(): JSX.Element {
  const { value: entries = [], error, pending } = useAnswer(listExercises, []);
  return (
    <>
      <ViewHeader title="Learn transmission planning by doing it">
        Each exercise takes about ten minutes. You build, and the engine checks every move. To set work for a
        class, see <a href={href("teach")}>For lecturers</a>.
      </ViewHeader>
      {error && <Callout tone="bad">{error}</Callout>}
      <ol class="exercises" aria-busy={pending}>
        {entries.map(({ name, title, summary, solved, plan }, index) => (
          <li key={name}>
            <a class="card" href={href(`learn/${name}`)}>
              <span class="row note">
                Exercise {index + 1}
                {solved ? <Badge tone="good">Solved</Badge> : plan && <Badge>Started</Badge>}
              </span>
              <h2>{title}</h2>
              <p class="muted">{summary}</p>
            </a>
          </li>
        ))}
      </ol>
    </>
  );
}

function Opening({
  name,
  packed,
  asked,
}: {
  name: string;
  packed: string | null;
  asked: string | null;
}): JSX.Element {
  const opened = useAnswer(async () => {
    const exercise = await pool.call(
      "open_exercise",
      { name: packed ? `exercise=${packed}` : name },
      { urgent: true },
    );
    const variant = exercise.variants > 0 ? Number(asked) : 0;
    if (exercise.variants > 0 && !(Number.isInteger(variant) && variant >= 1 && variant <= exercise.variants))
      return { exercise, work: null };
    const savedAs = progressName(packed ?? name, variant);
    const [given, saved] = await Promise.all([openVariant(pool, exercise, variant), loadProgress(savedAs)]);
    return { exercise, work: { ...given, variant, savedAs, saved } };
  }, []);

  if (opened.error) {
    return (
      <ViewHeader title="This exercise cannot be opened">
        {opened.error} <a href={href("learn")}>See the built-in exercises</a>.
      </ViewHeader>
    );
  }
  if (!opened.value) return <div aria-busy />;
  const { exercise, work } = opened.value;
  if (work) return <Attempt exercise={exercise} name={packed ? null : name} {...work} />;
  return (
    <>
      <ViewHeader title={exercise.title}>{exercise.goal}</ViewHeader>
      <div class="variant-choice">
        <Card title="Which variant is yours?">
          <NumberField
            label="Your variant"
            hint={`The number from 1 to ${exercise.variants} that your lecturer gave you. Press Enter to begin.`}
            error={
              asked === null
                ? undefined
                : `There is no variant ${asked}. They run from 1 to ${exercise.variants}.`
            }
            integer
            value={null}
            onChange={(variant) => setParams({ variant })}
          />
        </Card>
      </div>
    </>
  );
}

export default function LearnView(): JSX.Element {
  const { tail, params } = route.value;
  const [packed, variant] = [params.get("exercise"), params.get("variant")];
  if (!tail) return <Contents />;
  return <Opening key={`${tail} ${variant} ${packed}`} name={tail} packed={packed} asked={variant} />;
}
