/** Which of a study's runs a view shows. */

import { useMemo } from "preact/hooks";
import type { Study } from "#engine/types";
import { href, route } from "../router.ts";
import type { Job } from "../state/job.ts";
import { asksTheSame, type Difference, differences, withLooksOf } from "./differences.ts";
import { KINDS, type Kind, ON_A_PLAN, type Outcome, type Results, type Run } from "./record.ts";
import { jobOf } from "./start.ts";
import { outcomeOf, runsOf } from "./store.ts";

/** Of runs that ask the same, newest first: the latest that finished, or else the one that got furthest. */
function bestOf<Own extends Kind>(alike: Run<Own>[]): Run<Own> | undefined {
  const passes = ({ plans }: Run): number => Number(plans.some(({ verdict }) => verdict === "passes"));
  return (
    alike.find(({ status }) => status === "finished") ??
    alike.toSorted((a, b) => passes(b) - passes(a) || b.elapsedMs - a.elapsedMs)[0]
  );
}

function answered<Own extends Kind>(kind: Own): Run<Own>[] {
  return runsOf(kind).filter(({ hasResult, status }) => hasResult && status !== "failed");
}

/** The run that answers a request. One that was cut short never takes the place of one that finished. */
export function answerTo<Own extends Kind>(kind: Own, request: Study): Run<Own> | undefined {
  return bestOf(answered(kind).filter((run) => asksTheSame(run.inputs, request, kind)));
}

export function runningFor<Own extends Kind>(kind: Own, request: Study): Run<Own> | undefined {
  return runsOf(kind).find((run) => run.status === "running" && asksTheSame(run.inputs, request, kind));
}

/** A run's inputs, named and drawn as the study now is. */
export function dressed(inputs: Study, now: Study): Study {
  return { ...inputs, name: now.name, network: withLooksOf(now.network, inputs.network) };
}

/** Where a run is reopened. Those that a view makes in passing have a page of the history. */
export function addressOf({ id, kind, hasResult }: Run): string {
  if (kind === "check" && hasResult) return href("check", { plan: `${id}.1` });
  return ON_A_PLAN.includes(kind) ? href(`history/${id}`) : href(KINDS[kind].view, { run: id });
}

export interface Shown<Own extends Kind = Kind> {
  /** The one in the address, else the answer to the request, else the latest that has a result. */
  run: Run<Own> | undefined;
  /** Whether the address names it. */
  isAskedFor: boolean;
  /** Its inputs. Without a run, the request. */
  study: Study;
  result: Results[Own] | null;
  trials: Outcome["trials"];
  /** Whether its result is still being fetched. */
  pending: boolean;
  /** From its inputs to the request. */
  differences: Difference[];
  /** A later run that was cut short or failed, and so is not the one shown. */
  later: Run<Own> | undefined;
  running: Run<Own> | undefined;
  job: Job | null;
}

export function useShown<Own extends Kind>(kind: Own, request: Study): Shown<Own> {
  const own = runsOf(kind);
  const asked = own.find(({ id }) => id === route.value.params.get("run"));
  const [latest] = answered(kind);
  const run = asked ?? answerTo(kind, request) ?? (latest && answerTo(kind, latest.inputs));
  const outcome = outcomeOf(run);
  const running = own.find(({ status }) => status === "running");
  const inputs = run?.inputs;
  const [last] = own;
  return {
    run,
    isAskedFor: asked !== undefined,
    study:
      useMemo(() => inputs && dressed(inputs, request), [inputs, request.name, request.network]) ?? request,
    result: outcome?.result ?? null,
    trials: outcome?.trials,
    pending: outcome === undefined,
    differences: useMemo(() => (inputs ? differences(inputs, request, kind) : []), [inputs, request, kind]),
    later:
      !asked && last !== run && last?.status !== "running" && last?.status !== "finished" ? last : undefined,
    running,
    job: jobOf(running),
  };
}

/** A result's sentence, which says first if it no longer answers the request. */
export function headlineOf({ run, result, differences }: Shown): string | undefined {
  if (!run || !result) return undefined;
  return differences.length > 0 ? `Out of date: ${run.summary}` : run.summary;
}
