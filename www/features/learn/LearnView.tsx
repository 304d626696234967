import type { JSX } from "preact";
import { openVariant } from "../../../host/jobs/mark.ts";
import { Badge, Callout, Card, NumberField, ViewHeader } from "../../shared/components/index.ts";
import { exerciseRoute } from "../../shared/exerciseLink.ts";
import { href, route, setParams } from "../../shared/router.ts";
import { pool } from "../../shared/state/engine.ts";
import { useAnswer } from "../../shared/state/useEngine.ts";
import { Attempt } from "./Attempt.tsx";
import { keepVisit, loadProgress, loadVisit, loadVisits, type Progress, progressName } from "./progress.ts";
import "./learn.css";

interface Entry {
  address: string;
  kind: string;
  title: string;
  summary: string;
  progress: Progress;
}

/** Those that came by link, then the built-in ones. */
async function listExercises(): Promise<Entry[]> {
  const [visits, builtins] = await Promise.all([loadVisits(), pool.call("exercises", {}, { urgent: true })]);
  return Promise.all([
    ...visits.map(async ({ title, packed, variant, savedAs }) => ({
      address: exerciseRoute(packed, variant || undefined),
      kind: "From a link",
      title,
      summary: variant > 0 ? `Variant ${variant}` : "",
      progress: await loadProgress(savedAs),
    })),
    ...builtins.map(async ({ name, title, summary }, index) => ({
      address: href(`learn/${name}`),
      kind: `Exercise ${index + 1}`,
      title,
      summary,
      progress: await loadProgress(progressName(name, 0)),
    })),
  ]);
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
        {entries.map(({ address, kind, title, summary, progress: { solved, answerShown, plan } }) => (
          <li key={address}>
            <a class="card" href={address}>
              <span class="row note">
                {kind}
                {answerShown && !solved && ", answer shown"}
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

/** `work` is null until the student has said which variant is theirs. A link followed again remembers that. */
async function openExercise(name: string, packed: string | null, asked: string | null) {
  const source = { name: packed ? `exercise=${packed}` : name };
  const exercise = await pool.call("open_exercise", source, { urgent: true });
  const identity = packed ? await pool.call("fingerprint", { exercise, variant: 0 }, { urgent: true }) : name;
  const variant = exercise.variants > 0 ? Number(asked ?? (await loadVisit(identity))?.variant) : 0;
  if (exercise.variants > 0 && !(Number.isInteger(variant) && variant >= 1 && variant <= exercise.variants))
    return { exercise, work: null };
  const savedAs = progressName(identity, variant);
  const [given, saved] = await Promise.all([
    openVariant(pool, exercise, variant),
    loadProgress(savedAs, progressName(packed ?? name, variant)),
    packed && keepVisit(identity, { title: exercise.title, packed, variant, savedAs, openedAt: Date.now() }),
  ]);
  return { exercise, work: { ...given, variant, savedAs, saved } };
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
  const opened = useAnswer(() => openExercise(name, packed, asked), []);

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
              !asked ? undefined : `There is no variant ${asked}. They run from 1 to ${exercise.variants}.`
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
