/** One student's work on one variant of an exercise. */

import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Exercise, Standard, Study } from "#engine/types";
import { Button, Callout, Card, ViewHeader } from "../../shared/components/index.ts";
import { HandPlanner } from "../../shared/hand/HandPlanner.tsx";
import { href, setParams } from "../../shared/router.ts";
import { useAnswer, useEngine } from "../../shared/state/useEngine.ts";
import { HandIn, Hints, LiveCheck, VerdictBadge } from "./Cards.tsx";
import { Dock, isPhone } from "./Dock.tsx";
import { Evidence } from "./Evidence.tsx";
import { type Progress, useProgress } from "./progress.ts";
import { Runs } from "./Runs.tsx";
import { useUndo } from "./useUndo.ts";

interface Props {
  exercise: Exercise;
  /** Null unless it is built in. */
  name: string | null;
  variant: number;
  study: Study;
  findStandard(signal: AbortSignal): Promise<Standard | null>;
  savedAs: string;
  saved: Progress;
}

function NextExercise({ after }: { after: string }): JSX.Element {
  const entries = useEngine("exercises", {}).value ?? [];
  const next = entries[entries.findIndex(({ name }) => name === after) + 1];
  return (
    <a href={href(next ? `learn/${next.name}` : "learn")}>{next ? `Next: ${next.title}` : "All exercises"}</a>
  );
}

export function Attempt({
  exercise,
  name,
  variant,
  study,
  findStandard,
  savedAs,
  saved,
}: Props): JSX.Element {
  const [progress, update] = useProgress(savedAs, saved);
  const gaveUp = progress.answerShown && !progress.solved;
  const plan = progress.plan ?? study.plan;
  const setPlan = useUndo(study.name, progress.plan, (plan) => update({ plan }));
  const standard = useAnswer(findStandard, []);
  const best_cost = standard.value?.cost ?? null;
  const grade = useEngine(
    "grade",
    standard.value === undefined ? null : { exercise, variant, plan, best_cost },
  );
  const isSolved = !grade.pending && grade.value?.verdict === "solved";
  useEffect(() => {
    if (isSolved && !gaveUp && !progress.solved) update({ solved: true });
  }, [isSolved, gaveUp]);

  const explains = (isSolved || progress.solved || gaveUp) && exercise.explanation.length > 0;
  const answer = exercise.answer !== null && variant === 0 ? standard.value : null;
  const giveUp = (): void => {
    update({ answerShown: true });
    setPlan(answer?.plan ?? null);
  };
  const actions = (
    <>
      <Button disabled={progress.plan === null} onClick={() => setPlan(null)}>
        Start again
      </Button>
      {variant > 0 && <Button onClick={() => setParams({ variant: "" })}>Another variant</Button>}
      {answer && <Button onClick={giveUp}>Show the answer</Button>}
    </>
  );
  const side = (
    <>
      <LiveCheck
        exercise={exercise}
        study={study}
        plan={plan}
        grade={grade}
        searching={standard.pending}
        gaveUp={gaveUp}
      />
      <Hints
        hints={exercise.hints}
        shown={progress.hintsShown}
        onShow={(hintsShown) => update({ hintsShown })}
      />
      {isPhone.value && <div class="row">{actions}</div>}
    </>
  );
  return (
    <>
      <ViewHeader
        title={variant > 0 ? `${exercise.title}, variant ${variant}` : exercise.title}
        actions={!isPhone.value && actions}
      >
        {exercise.goal} {variant > 0 && "Your variant has loads of its own: go by those on the diagram."}
      </ViewHeader>
      {standard.error && <Callout tone="bad">{standard.error}</Callout>}
      {exercise.offers_search && (
        <Runs study={study} runs={progress.runs} onRuns={(runs) => update({ runs })} onUse={setPlan} />
      )}
      <HandPlanner study={study} plan={plan} onChange={setPlan} side={side}>
        <Evidence study={study} plan={plan} check={grade.value?.check} />
      </HandPlanner>
      <div class="workspace">
        {explains && (
          <Card title="Worked explanation">
            {exercise.explanation.map((paragraph) => (
              <p key={paragraph} class="prose">
                {paragraph}
              </p>
            ))}
            {variant > 0 && <p class="note">Its figures are for the exercise with its loads unchanged.</p>}
            {name && <NextExercise after={name} />}
          </Card>
        )}
        <HandIn
          exercise={exercise}
          variant={variant}
          plan={plan}
          student={progress.student}
          gaveUp={gaveUp}
          onStudent={(student) => update({ student })}
        />
      </div>
      {isPhone.value && (
        <Dock study={study} plan={plan} onChange={setPlan} grade={grade.value}>
          <VerdictBadge grade={grade} gaveUp={gaveUp} />
        </Dock>
      )}
    </>
  );
}
