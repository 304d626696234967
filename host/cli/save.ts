/** Lets a command put what it made into a study, and save that. */

import { Option } from "commander";
import type { Study } from "#engine/types";
import { InputError } from "../errors.ts";
import type { Pool } from "../pool.ts";
import { openStudy } from "./open.ts";
import { writeAtomically } from "./write.ts";

export interface SaveFlags {
  into: string;
  out: string;
}

export const saveOptions: Option[] = [
  new Option("--into <case>", "put the result into this case or study"),
  new Option("--out <file>", "where to save that study"),
];

/** Saves the changed study if the flags ask for one, and says so. A study that could not run is refused. */
export async function saveChanged(
  pool: Pool,
  { into, out }: Partial<SaveFlags>,
  change: (study: Study) => Study,
): Promise<string | null> {
  if (!into && !out) return null;
  if (!into || !out) throw new InputError("The flags --into and --out go together.");
  const study = change((await openStudy(pool, into, {})).study);
  const [problem] = await pool.call("review", { study });
  if (problem) throw new InputError(problem.message);
  await writeAtomically(out, await pool.call("save", { study }));
  return `Saved the study as ${out}.`;
}
