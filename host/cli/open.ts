/** Turns a CASE argument into a study. */

import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import type { ContingencyList, Opened, Study } from "#engine/types";
import { withContingencies } from "../contingencies.ts";
import { InputError, messageOf } from "../errors.ts";
import { tablesIn } from "../folder.ts";
import type { Pool } from "../pool.ts";
import { applyExpansion, type ExpansionFlags } from "./expansion.ts";
import { applyFlags, type StudyFlags } from "./flags.ts";

/** Just past the engine's limit on size, so that it refuses a huge file that was never read whole. */
const MOST_BYTES = 50_000_001;

/** A file's bytes, or standard input's for `-`. */
export async function readBytes(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size >= MOST_BYTES) break;
    }
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${messageOf(error)}`);
  }
  return Buffer.concat(chunks);
}

/** The file that a name stands for, or a folder's tables. None for a built-in name or a link. */
async function pathsOf(name: string): Promise<string[]> {
  const found = await stat(name).catch(() => undefined);
  if (!found?.isDirectory()) return found || name === "-" ? [name] : [];
  const tables = await tablesIn((path) => readdir(join(name, ...path)).catch(() => []));
  return tables.map((path) => join(name, ...path));
}

/** Opens a file, a folder of tables, a built-in name or a share link. */
export async function openCase(pool: Pool, name: string): Promise<Opened> {
  const paths = await pathsOf(name);
  const files = await Promise.all(paths.map(readBytes));
  return pool.call("open", { name, file_names: paths }, { files });
}

/** Reads a list of contingencies from a path or from a file's bytes, and finds its elements in the study. */
export async function readList(
  pool: Pool,
  study: Study,
  source: string | Uint8Array,
): Promise<ContingencyList> {
  const [name, bytes] = typeof source === "string" ? [source, await readBytes(source)] : ["input", source];
  return pool.call("read_contingencies", { study, name }, { files: [bytes] });
}

export type CaseFlags = StudyFlags & ExpansionFlags;

/** Candidates come first, so that `--build` and a list of contingencies can name them. */
export async function changeStudy(pool: Pool, study: Study, flags: Partial<CaseFlags>): Promise<Study> {
  const changed = await applyFlags(pool, await applyExpansion(pool, study, flags), flags);
  const list = flags.contingencyList;
  return list === undefined ? changed : withContingencies(changed, await readList(pool, changed, list));
}

/** Opens a case and applies the flags. What looks wrong in a user's file goes to standard error, and is `warned`. */
export async function openStudy(
  pool: Pool,
  name: string,
  flags: Partial<CaseFlags>,
): Promise<{ study: Study; warned: string[] }> {
  const { study, report } = await openCase(pool, name);
  const warned = ["builtin", "study", "link"].includes(report.format) ? [] : report.warnings;
  for (const warning of warned) process.stderr.write(`warning: ${warning}\n`);
  return { study: await changeStudy(pool, study, flags), warned };
}
