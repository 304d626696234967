/** A study with all its runs, as a study file whose `result` holds them. */

import type { Network, PlanResult, Study } from "#engine/types";
import { ENGINE_BUILD } from "../../../host/browser/pool.ts";
import { findingsOf } from "../runs/findings.ts";
import { KINDS, type Kind, newRun, type Outcome, type Run, titleOf } from "../runs/record.ts";
import { fetchOutcome, keep, runNamed, runs, show } from "../runs/store.ts";
import { pool } from "../state/engine.ts";
import { newId } from "../state/ids.ts";
import { notify } from "../state/notices.ts";
import { isEqual } from "../state/path.ts";
import { study } from "../state/study.ts";
import { readStudy } from "../storage/upgrade.ts";
import { saveStudy } from "./study.ts";

/** Continuous equipment is sized again by a check, to about this share of the cost. */
const COST_TOLERANCE = 1e-3;

type Told = "kind" | "number" | "name" | "pinned" | "about" | "status" | "startedAt" | "elapsedMs";

/** Its inputs lack the network if that is the file's own. Without inputs, they are the file's study. */
interface FiledRun extends Partial<Pick<Run, Told>> {
  inputs?: Omit<Study, "network"> & { network?: Network };
  result: unknown;
}

export async function saveHistory(): Promise<void> {
  const [saved, filed]: [Study, FiledRun[]] = [study.peek(), []];
  for (const run of runs.peek().toReversed()) {
    const { kind, number, name, pinned, about, status, startedAt, elapsedMs } = run;
    const { network, ...rest } = run.inputs;
    const inputs = isEqual(network, saved.network) ? rest : run.inputs;
    const result = (await fetchOutcome(run))?.result;
    if (result)
      filed.push({ kind, number, name, pinned, about, status, startedAt, elapsedMs, inputs, result });
  }
  await saveStudy(saved, filed.length > 0 ? { runs: filed } : undefined);
}

export interface Imported {
  run: Run;
  outcome: Outcome;
}

async function readRun(filed: FiledRun, own: Study, id: string): Promise<Imported | null> {
  const { kind = "plan" as Kind, inputs: given } = filed;
  const inputs = !given
    ? own
    : given.network
      ? await readStudy(given)
      : { ...(await readStudy({ ...given, network: {} })), network: own.network };
  const saved = filed.result;
  const result = (
    kind === "plan" ? await pool.call("saved_result", { saved }, { urgent: true }) : saved
  ) as Outcome["result"];
  if (!Object.hasOwn(KINDS, kind) || !result) return null;
  const findings = findingsOf(kind, result, inputs);
  const isSound = findings.plans.every(
    ({ plan, cost }) => Array.isArray(plan.circuits) && Number.isFinite(cost.total),
  );
  const wasCut = ["stopped", "interrupted"].includes(
    filed.status ?? ("ending" in result ? result.ending : ""),
  );
  const run = newRun({
    ...findings,
    id: newId(),
    study: id,
    kind,
    inputs,
    build: ENGINE_BUILD,
    imported: true,
    status: wasCut ? "stopped" : "finished",
    number: Number(filed.number) || 1,
    name: String(filed.name ?? ""),
    about: String(filed.about ?? ""),
    pinned: filed.pinned === true,
    startedAt: new Date(Number(filed.startedAt)).getTime() || Date.now(),
    elapsedMs: Number(filed.elapsedMs ?? ("elapsed_ms" in result && result.elapsed_ms)) || 0,
  });
  return isSound ? { run, outcome: { result } } : null;
}

/** The runs in what a study file holds as its result: a history, or one search. */
export async function readRuns(saved: unknown, own: Study, id: string): Promise<Imported[]> {
  const listed = (saved as { runs?: unknown } | null)?.runs;
  const filed: FiledRun[] = Array.isArray(listed) ? listed : saved == null ? [] : [{ result: saved }];
  const read: Imported[] = [];
  for (const one of filed) read.push(...[(await readRun(one, own, id).catch(() => null)) ?? []].flat());
  if (read.length < filed.length)
    notify(
      `${filed.length > 1 ? "Some results" : "The result"} in this file cannot be shown. Run the study to get ${filed.length > 1 ? "them" : "it"} again.`,
    );
  return read;
}

/** A file may have been edited since its result was saved. A search whose plan does not hold answers nothing. */
async function confirm(run: Run, { plan, cost }: PlanResult): Promise<void> {
  if (!plan || !cost) return;
  const check = await pool.call("check", { study: { ...run.inputs, plan } }).catch(() => null);
  const costsTheSame =
    check && Math.abs(check.cost.total - cost.total) <= COST_TOLERANCE * Math.abs(cost.total);
  if (check?.status === "feasible" && costsTheSame) return;
  const summary = "The result saved in this file does not hold for its study. Run the search again.";
  const failed: Run = {
    ...(runNamed(run.id) ?? run),
    status: "failed",
    summary,
    plans: [],
    hasResult: false,
  };
  notify(`${titleOf(run)}: ${summary}`, { tone: "bad" });
  show(failed);
  await keep(failed);
}

/** Adds a file's runs to the history, and then checks its searches' plans again, the latest first. */
export async function adoptRuns(imported: Imported[]): Promise<void> {
  for (const { run, outcome } of imported) show(run, outcome);
  await Promise.all(imported.map(({ run, outcome }) => keep(run, outcome)));
  for (const { run, outcome } of imported.toReversed())
    if (run.kind === "plan") await confirm(run, outcome.result as PlanResult);
}
