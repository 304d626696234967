/** What a view says about the run that it shows: which it is, and whether it still answers the request. */

import type { JSX } from "preact";
import type { Study } from "#engine/types";
import { DifferenceList } from "../components/DifferenceList.tsx";
import { Badge, Button, Callout, type Tone } from "../components/index.ts";
import { when } from "../format.ts";
import { href, setParams } from "../router.ts";
import { notifyFailure } from "../state/notices.ts";
import { isWithin } from "../state/path.ts";
import { laidOver, type Request, useScope } from "../state/request.ts";
import { editVersion } from "../state/study.ts";
import { type Difference, takenBack } from "./differences.ts";
import { KINDS, type Run, type Status, titleOf } from "./record.ts";
import { addressOf, type Shown } from "./shown.ts";
import { canCarryOn, carryOn } from "./start.ts";

const STATUSES: Record<Status, [Tone, string] | null> = {
  running: ["info", "Running"],
  finished: null,
  stopped: ["warning", "Stopped"],
  interrupted: ["warning", "Interrupted"],
  failed: ["bad", "Failed"],
};

const CAUSES: Partial<Record<Status, string>> = {
  stopped: "was stopped.",
  interrupted: "was interrupted when its tab closed.",
  failed: "failed.",
};

/** No view keeps settings of its own for these. */
const STUDY_ONLY = ["network", "equipment", "operation", "forecast"];

export function StatusBadges({ run }: { run: Run }): JSX.Element {
  const status = STATUSES[run.status];
  return (
    <>
      {status && <Badge tone={status[0]}>{status[1]}</Badge>}
      {run.imported && <Badge>From a file</Badge>}
    </>
  );
}

export function CarryOn({ run }: { run: Run }): JSX.Element | null {
  if (!canCarryOn(run)) return null;
  return (
    <Button icon="play" onClick={() => carryOn(run).catch(notifyFailure)}>
      Carry on
    </Button>
  );
}

/** One step for Undo. In a view with settings of its own, it leaves the study alone as far as it can. */
function takeBack({ view }: Request, found: Difference[]): void {
  const isShared = ({ path }: Difference): boolean =>
    !view || STUDY_ONLY.some((part) => isWithin(path, part));
  const own = found.filter((difference) => !isShared(difference));
  editVersion(({ study: before, views }) => {
    const study = takenBack(before, found.filter(isShared));
    const changes = Object.fromEntries(own.map(({ path, before }) => [path, before ?? null]));
    return { study, views: view ? { ...views, [view]: laidOver(study, views[view], changes) } : views };
  });
}

interface StaleProps {
  run: Run;
  found: Difference[];
  /** Whether its result is out of sight, and must be asked for. */
  hidden?: boolean | undefined;
  now: Study;
}

function Stale({ run, found, hidden, now }: StaleProps): JSX.Element {
  const scope = useScope();
  return (
    <Callout tone="warning">
      <div class="stack tight">
        <p>
          <strong>{titleOf(run)} is out of date.</strong> {hidden && `It found: ${run.summary}`} Its inputs
          differ from the present ones:
        </p>
        <DifferenceList found={found} studies={[run.inputs, now]} />
        <div class="row">
          {hidden && <Button onClick={() => setParams({ run: run.id })}>Show that result</Button>}
          <Button onClick={() => takeBack(scope, found)}>
            {found.length === 1 ? "Take back this change" : "Take back these changes"}
          </Button>
        </div>
      </div>
    </Callout>
  );
}

function CutShort({ run, isShown }: { run: Run; isShown: boolean }): JSX.Element {
  return (
    <Callout tone={run.status === "failed" ? "warning" : "info"}>
      <p>
        {titleOf(run)} {CAUSES[run.status]}{" "}
        {isShown && run.hasResult ? "This is what it had found." : run.summary}{" "}
        {!isShown && run.hasResult && <a href={addressOf(run)}>Show it</a>}
      </p>
      <CarryOn run={run} />
    </Callout>
  );
}

export function RunNotes({ shown, hidden }: { shown: Shown; hidden?: boolean }): JSX.Element {
  const { run, later, running, differences, isAskedFor, pending, result } = shown;
  const { study: now } = useScope();
  const isCut =
    run &&
    (run.status === "interrupted" || (CAUSES[run.status] && !run.hasResult) || run.status === "failed");
  return (
    <>
      {run && !hidden && (
        <p class="note run-line" aria-busy={pending}>
          <strong>{titleOf(run)}</strong> <StatusBadges run={run} /> <span>{when(run.startedAt)}</span>
          <a href={href("history")}>All runs</a>
          {isAskedFor && <a href={href(KINDS[run.kind].view)}>Back to the latest</a>}
        </p>
      )}
      {run && differences.length > 0 && <Stale run={run} found={differences} hidden={hidden} now={now} />}
      {run && isCut && !hidden && !running && <CutShort run={run} isShown />}
      {later && !running && <CutShort run={later} isShown={false} />}
      {run?.hasResult && !pending && !result && (
        <Callout tone="warning">This result can no longer be read. Run it again to see it.</Callout>
      )}
    </>
  );
}
