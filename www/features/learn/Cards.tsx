/** What stands beside the diagram in an exercise. */

import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Exercise, Grade, Physics, Plan, Study, Verdict } from "#engine/types";
import { messageOf } from "../../../host/errors.ts";
import { Badge, Button, Card, TextField, type Tone } from "../../shared/components/index.ts";
import { download } from "../../shared/export/download.ts";
import { significant } from "../../shared/format.ts";
import { pool } from "../../shared/state/engine.ts";
import { notify } from "../../shared/state/notices.ts";
import { type Answer, useEngine } from "../../shared/state/useEngine.ts";

const VERDICTS: Record<Verdict, [Tone, string]> = {
  solved: ["good", "Solved"],
  costly: ["warning", "Works, but costs too much"],
  fails: ["bad", "Does not work yet"],
};

const SHOWN: [Tone, string] = ["info", "Answer shown"];

const PHYSICS: Record<Physics, string> = { dc: "DC", "dc-losses": "DC with losses", ac: "AC" };

function SecondOpinion({
  study,
  plan,
  physics,
}: {
  study: Study;
  plan: Plan;
  physics: Physics;
}): JSX.Element {
  const other = useMemo(() => ({ ...study, plan, physics }), [study, plan, physics]);
  const { value: check, error, pending } = useEngine("check", { study: other });
  const verdict = check?.status === "feasible" ? "it works" : "it fails";
  return (
    <p class="note" aria-busy={pending}>
      Under {PHYSICS[physics]} physics, which does not count here:{" "}
      <strong>{error ?? (check && verdict)}</strong>
    </p>
  );
}

interface CheckProps {
  exercise: Exercise;
  study: Study;
  plan: Plan;
  grade: Answer<Grade>;
  /** Whether the cost to match is still being searched for. */
  searching: boolean;
  /** Whether the answer was shown before it was found. */
  gaveUp: boolean;
}

export function VerdictBadge({ grade, gaveUp }: Pick<CheckProps, "grade" | "gaveUp">): JSX.Element | null {
  if (!grade.value) return null;
  const [tone, verdict] = gaveUp && grade.value.verdict === "solved" ? SHOWN : VERDICTS[grade.value.verdict];
  return <Badge tone={tone}>{verdict}</Badge>;
}

export function LiveCheck({ exercise, study, plan, grade, searching, gaveUp }: CheckProps): JSX.Element {
  const isShown = gaveUp && grade.value?.verdict === "solved";
  const waiting = searching ? "Working out the cost to match…" : "Checking…";
  return (
    <section class="card" aria-label="Live check" aria-busy={grade.pending || searching}>
      <div class="card-head">
        <h2>Live check</h2>
        <VerdictBadge grade={grade} gaveUp={gaveUp} />
      </div>
      <p role="status">{grade.error ?? grade.value?.feedback ?? waiting}</p>
      {grade.value && !isShown && (
        <p class="note">
          This plan would earn {significant(grade.value.points)} of {significant(exercise.marking.out_of)}{" "}
          points.
        </p>
      )}
      {exercise.second_opinion && (
        <SecondOpinion study={study} plan={plan} physics={exercise.second_opinion} />
      )}
    </section>
  );
}

export function Hints(props: {
  hints: string[];
  shown: number;
  onShow(count: number): void;
}): JSX.Element | null {
  const { hints, shown, onShow } = props;
  if (hints.length === 0) return null;
  const next = (
    <Button disabled={shown >= hints.length} onClick={() => onShow(shown + 1)}>
      {shown === 0 ? "Show a hint" : "Another hint"}
    </Button>
  );
  return (
    <Card title="Hints" actions={next}>
      <ol class="hints" aria-live="polite">
        {hints.slice(0, shown).map((hint) => (
          <li key={hint}>{hint}</li>
        ))}
      </ol>
    </Card>
  );
}

interface HandInProps {
  exercise: Exercise;
  variant: number;
  plan: Plan;
  student: string;
  gaveUp: boolean;
  onStudent(name: string): void;
}

export function HandIn({ exercise, variant, plan, student, gaveUp, onStudent }: HandInProps): JSX.Element {
  const [error, setError] = useState<string>();
  const save = async (): Promise<void> => {
    try {
      const text = await pool.call(
        "hand_in",
        { exercise, variant, student: student.normalize(), plan, answer_shown: gaveUp },
        { urgent: true },
      );
      download(`${student} ${exercise.title}`, "json", text);
      setError(undefined);
      notify("Your hand-in is in your downloads. Send that file to your lecturer.", { tone: "good" });
    } catch (failure) {
      setError(messageOf(failure));
    }
  };
  const rename = (name: string): void => {
    setError(undefined);
    onStudent(name);
  };
  return (
    <Card title="Hand in">
      <TextField label="Your name" value={student} error={error} onChange={rename} />
      {gaveUp && <p class="note">The file will say that the answer was shown.</p>}
      <Button icon="download" onClick={save}>
        Download the hand-in
      </Button>
    </Card>
  );
}
