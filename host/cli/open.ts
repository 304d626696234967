/** Turns a CASE argument into a study. */

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { Study } from "#engine/types";
import { InputError, messageOf } from "../errors.ts";
import type { Pool } from "../pool.ts";
import { applyFlags, type StudyFlags } from "./flags.ts";

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

/** Opens a file, a built-in name or a share link, and applies the flags. */
export async function openStudy(pool: Pool, name: string, flags: Partial<StudyFlags>): Promise<Study> {
  const files = existsSync(name) ? [await readBytes(name)] : [];
  const { study } = await pool.call("open", { name }, { files });
  return applyFlags(pool, study, flags);
}
