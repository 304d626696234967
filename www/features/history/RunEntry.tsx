import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Study } from "#engine/types";
import { duration } from "../../../host/format.ts";
import { DifferenceList } from "../../shared/components/DifferenceList.tsx";
import { Button, IconButton, JobProgress } from "../../shared/components/index.ts";
import { counted, when } from "../../shared/format.ts";
import { PlanMenu } from "../../shared/plan/PlanMenu.tsx";
import { differences } from "../../shared/runs/differences.ts";
import { CarryOn, StatusBadges } from "../../shared/runs/RunNotes.tsx";
import { KINDS, ON_A_PLAN, type Run, titleOf } from "../../shared/runs/record.ts";
import { addressOf } from "../../shared/runs/shown.ts";
import { jobOf } from "../../shared/runs/start.ts";
import { label, remove } from "../../shared/runs/store.ts";
import { notify, notifyFailure } from "../../shared/state/notices.ts";
import { withChanges } from "../../shared/state/path.ts";
import { study, viewSettings } from "../../shared/state/study.ts";

const MOST_LETTERS = 80;

export function deleteRuns(doomed: Run[]): void {
  const [first] = doomed;
  const told =
    first && doomed.length === 1 ? `${titleOf(first)} was` : `${counted(doomed.length, "run")} were`;
  const removed = remove(doomed);
  const run = (): unknown => removed.then((bringBack) => bringBack()).catch(notifyFailure);
  notify(`${told} deleted.`, {
    action: { label: doomed.length === 1 ? "Bring it back" : "Bring them back", run },
  });
}

/** What the run's view would ask now. A run on a given plan is about that plan, whichever the study has. */
function requestNow({ kind, inputs }: Run): Study {
  const asked = withChanges(study.value, viewSettings.value[KINDS[kind].view] ?? {});
  return ON_A_PLAN.includes(kind) ? { ...asked, plan: inputs.plan } : asked;
}

/** How a run's inputs stand to the present ones. */
export function Currency({ run }: { run: Run }): JSX.Element {
  const now = requestNow(run);
  const found = differences(run.inputs, now, run.kind);
  if (found.length === 0) return <p class="note">Its inputs are the present ones.</p>;
  return (
    <div class="note">
      <p class="run-differs">Its inputs differ from the present ones:</p>
      <DifferenceList found={found} studies={[run.inputs, now]} />
    </div>
  );
}

function NameField({ run, onDone }: { run: Run; onDone(): void }): JSX.Element {
  const [field, isOver] = [useRef<HTMLInputElement>(null), useRef(false)];
  useEffect(() => {
    field.current?.focus();
    field.current?.select();
  }, []);
  const end = (keeps: boolean): void => {
    if (isOver.current) return;
    isOver.current = true;
    const name = field.current?.value.trim() ?? "";
    if (keeps && name !== titleOf(run)) label(run, { name });
    onDone();
  };
  return (
    <div class="control">
      <input
        ref={field}
        type="text"
        aria-label="Name of the run"
        maxLength={MOST_LETTERS}
        defaultValue={titleOf(run)}
        onBlur={() => end(true)}
        onKeyDown={(event) => {
          if (event.key !== "Enter" && event.key !== "Escape") return;
          event.preventDefault();
          const title = event.currentTarget.closest("li");
          end(event.key === "Enter");
          setTimeout(() => title?.querySelector("a")?.focus());
        }}
      />
    </div>
  );
}

export function RunEntry({ run }: { run: Run }): JSX.Element {
  const [naming, setNaming] = useState(false);
  const [title, job] = [titleOf(run), jobOf(run)];
  const [only, ...more] = run.plans;
  const facts = [
    run.name && `${KINDS[run.kind].label} ${run.number}`,
    run.about,
    when(run.startedAt),
    !job && run.elapsedMs > 0 && duration(run.elapsedMs),
    more.length > 0 && counted(run.plans.length, "plan"),
  ];
  return (
    <li>
      <div class="run-head">
        <div class="row">
          {naming ? (
            <NameField run={run} onDone={() => setNaming(false)} />
          ) : (
            <h3>
              <a href={addressOf(run)}>{title}</a>
            </h3>
          )}
          <StatusBadges run={run} />
        </div>
        <IconButton icon="pencil" label={`Name ${title}`} onClick={() => setNaming(true)} />
        <IconButton
          icon="pin"
          label={`Pin ${title}`}
          pressed={run.pinned}
          onClick={() => label(run, { pinned: !run.pinned })}
        />
        <IconButton
          icon="trash"
          label={`Delete ${title}`}
          disabled={job !== null}
          onClick={() => deleteRuns([run])}
        />
      </div>
      <p class="note">{facts.filter(Boolean).join(" · ")}</p>
      {job ? <JobProgress running={job} /> : <p>{run.summary}</p>}
      <div class="run-foot">
        <Currency run={run} />
        <div class="row">
          {job && (
            <Button icon="stop" onClick={job.stop}>
              Stop
            </Button>
          )}
          <CarryOn run={run} />
          {only && more.length === 0 && <PlanMenu of={`${run.id}.${only.key}`} />}
        </div>
      </div>
    </li>
  );
}
