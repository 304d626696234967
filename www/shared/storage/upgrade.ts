/** What another build saved gains the fields that it lacks by passing through the engine. */

import type { Opened, Study } from "#engine/types";
import type { Outcome, Run } from "../runs/record.ts";
import { pool } from "../state/engine.ts";

/** Reads a study file or a link, whatever errors its study has. */
export function readAsLeft(file: Uint8Array): Promise<Opened> {
  return pool.call("saved_study", {}, { files: [file], urgent: true });
}

export async function readStudy(saved: unknown): Promise<Study> {
  return (await readAsLeft(new TextEncoder().encode(JSON.stringify(saved)))).study;
}

/** One that the engine cannot read at all comes back as it was, and its review says why. */
export function upgradedStudy(saved: object): Promise<Study> {
  return readStudy(saved).catch(() => saved as Study);
}

export async function upgradedOutcome({ kind }: Run, outcome: Outcome): Promise<Outcome> {
  if (kind !== "plan") return outcome;
  return { ...outcome, result: await pool.call("saved_result", { saved: outcome.result }, { urgent: true }) };
}
