/** The runs that this tab knows of. Views read them here; only `start.ts` and the user's own acts change them. */

import { computed, type ReadonlySignal, signal } from "@preact/signals";
import { ENGINE_BUILD } from "../../../host/browser/pool.ts";
import { notifyFailure } from "../state/notices.ts";
import { isEqual } from "../state/path.ts";
import { studyId } from "../state/study.ts";
import { announce } from "../storage/news.ts";
import { putBack } from "../storage/rows.ts";
import { labelRun, readOutcome, readRuns, removeRun, writeRun } from "../storage/runs.ts";
import { upgradedOutcome } from "../storage/upgrade.ts";
import { isWaiting, save, waitingKeys } from "../storage/writer.ts";
import type { Kind, Outcome, Run } from "./record.ts";

const known = signal<ReadonlyMap<string, Run>>(new Map());
/** Null for a result that cannot be had. */
const outcomes = signal<ReadonlyMap<string, Outcome | null>>(new Map());
const fetching = new Map<string, Promise<Outcome | null>>();
/** The runs under way in this tab. It knows more of them than the database does. */
export const ownRuns = new Set<string>();

export const allRuns: ReadonlySignal<Run[]> = computed(() =>
  [...known.value.values()].sort((a, b) => b.startedAt - a.startedAt),
);

/** The open study's, newest first. */
export const runs: ReadonlySignal<Run[]> = computed(() =>
  allRuns.value.filter((run) => run.study === studyId.value),
);

export function runsOf<Own extends Kind>(kind: Own): Run<Own>[] {
  return runs.value.filter((run): run is Run<Own> => run.kind === kind);
}

export function runNamed(id: string): Run | undefined {
  return known.peek().get(id);
}

export function show(run: Run, outcome?: Outcome): void {
  if (outcome) outcomes.value = new Map(outcomes.peek()).set(run.id, outcome);
  known.value = new Map(known.peek()).set(run.id, run);
}

function forget(ids: string[]): void {
  const without = <Value>(all: ReadonlyMap<string, Value>) =>
    new Map([...all].filter(([id]) => !ids.includes(id)));
  if (ids.length > 0) [known.value, outcomes.value] = [without(known.peek()), without(outcomes.peek())];
}

export function runKey({ id }: Pick<Run, "id">): string {
  return `run ${id}`;
}

/** Stores a run, and tells the other tabs. It resolves once that has been tried. */
export function keep(run: Run, outcome?: Outcome): Promise<unknown> {
  return save(runKey(run), async () => {
    await writeRun(run, outcome);
    announce({ study: run.study });
  });
}

let lastRefresh: Promise<unknown> = Promise.resolve();

/**
 * Brings a study's runs up to what the database holds, and returns that. What is unchanged stays the same
 * object. Refreshes take turns, so that an older reading never follows a newer one.
 */
export function refresh(study: string): Promise<Run[]> {
  const turn = lastRefresh.then(() => reread(study));
  lastRefresh = turn.catch(() => {});
  return turn;
}

async function reread(study: string): Promise<Run[]> {
  const [before, unwritten] = [known.peek(), waitingKeys()];
  const stored = await readRuns(study, (id) => before.get(id)?.inputs);
  // A run that was not yet stored, or has changed here meanwhile, is newer than what was read.
  const isAhead = (id: string): boolean =>
    [runKey({ id }), `label ${id}`].some((key) => unwritten.has(key) || isWaiting(key)) ||
    known.peek().get(id) !== before.get(id);
  const next = new Map(known.peek());
  for (const run of stored.filter(({ id }) => !isAhead(id))) {
    const old = next.get(run.id);
    const fresh = old && ownRuns.has(run.id) ? { ...old, name: run.name, pinned: run.pinned } : run;
    if (!isEqual(old, fresh))
      next.set(run.id, old && isEqual(old.plans, fresh.plans) ? { ...fresh, plans: old.plans } : fresh);
  }
  if ([...next].some(([id, run]) => known.peek().get(id) !== run)) known.value = next;
  const isGone = ({ id, study: own }: Run): boolean =>
    own === study && !isAhead(id) && !ownRuns.has(id) && !stored.some((run) => run.id === id);
  forget([...next.values()].filter(isGone).map(({ id }) => id));
  return stored;
}

/** Frees the memory of other studies' runs, as far as they are stored. */
export function forgetOthers(): void {
  const isSpare = (run: Run): boolean =>
    run.study !== studyId.peek() && !ownRuns.has(run.id) && !isWaiting(runKey(run));
  forget(
    allRuns
      .peek()
      .filter(isSpare)
      .map(({ id }) => id),
  );
}

export async function fetchOutcome<Own extends Kind>(run: Run<Own>): Promise<Outcome<Own> | null> {
  const read = async (): Promise<Outcome | null> => {
    const stored = await readOutcome(run).catch(notifyFailure);
    const outcome = stored
      ? run.build === ENGINE_BUILD
        ? stored
        : await upgradedOutcome(run, stored)
      : null;
    if (!outcomes.peek().has(run.id)) outcomes.value = new Map(outcomes.peek()).set(run.id, outcome);
    return outcome;
  };
  if (!run.hasResult) return null;
  if (!outcomes.peek().has(run.id)) {
    if (!fetching.has(run.id))
      fetching.set(
        run.id,
        read().finally(() => fetching.delete(run.id)),
      );
    await fetching.get(run.id);
  }
  return (outcomes.peek().get(run.id) ?? null) as Outcome<Own> | null;
}

/** A run's result, for a view. Undefined while it is being fetched, and null if there is none. */
export function outcomeOf<Own extends Kind>(run: Run<Own> | undefined): Outcome<Own> | null | undefined {
  if (!run?.hasResult) return null;
  const outcome = outcomes.value.get(run.id);
  if (outcome === undefined) fetchOutcome(run).catch(notifyFailure);
  return outcome as Outcome<Own> | null | undefined;
}

/** Names a run, or pins it. */
export function label(run: Run, change: Partial<Pick<Run, "name" | "pinned">>): void {
  const labelled = { ...(runNamed(run.id) ?? run), ...change };
  show(labelled);
  void save(`label ${run.id}`, async () => {
    await labelRun(labelled);
    announce({ study: run.study });
  });
}

/** Deletes runs, and returns what brings them back. */
export async function remove(doomed: Run[]): Promise<() => Promise<void>> {
  const held = doomed.map((run) => ({ run, outcome: outcomes.peek().get(run.id) ?? undefined }));
  const rows: Awaited<ReturnType<typeof removeRun>> = [];
  const unsaved = held.filter(({ run }) => isWaiting(runKey(run)));
  forget(doomed.map(({ id }) => id));
  // Each takes the place of any write of its run that still waits.
  await Promise.all(
    doomed.map((run) =>
      save(runKey(run), async () => {
        rows.push(...(await removeRun(run)));
        announce({ study: run.study });
      }),
    ),
  );
  return async () => {
    for (const { run, outcome } of held) show(run, outcome);
    for (const { run, outcome } of unsaved) void keep(run, outcome);
    await Promise.all(
      held
        .filter((entry) => !unsaved.includes(entry))
        .map(({ run, outcome }, index) =>
          save(runKey(run), async () => {
            if (index === 0) await putBack(rows);
            await writeRun(run, outcome);
            announce({ study: run.study });
          }),
        ),
    );
  };
}
