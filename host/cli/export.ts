/** Chooses a format from a file's name, and writes an export under that name. */

import { readdir } from "node:fs/promises";
import { extname, join } from "node:path";
import { Option } from "commander";
import type { Exported, ExportFormat } from "#engine/types";
import { InputError } from "../errors.ts";
import { writeAtomically } from "./write.ts";

export type OutputFormat = ExportFormat | "study" | "link" | "contingencies";

const BY_EXTENSION: Record<string, OutputFormat> = {
  ".json": "study",
  ".m": "matpower",
  ".xlsx": "xlsx",
  ".csv": "csv",
  "": "csv",
};

export const formatOption: Option = new Option(
  "--to <format>",
  "the format (default: by the output's extension)",
).choices(["study", "matpower", "csv", "xlsx", "pypsa", "pandapower", "link", "contingencies"]);

export function formatOf(path: string): OutputFormat {
  const format = BY_EXTENSION[extname(path).toLowerCase()];
  if (format) return format;
  throw new InputError(
    `Cannot tell the format of ${path}. End it in .json, .m, .xlsx or .csv, or give --to.`,
  );
}

/** The format that `--to` and the output's name ask for together. */
export function chosenFormat(
  to: OutputFormat | undefined,
  path: string | undefined,
): OutputFormat | undefined {
  const extension = extname(path ?? "").toLowerCase();
  if (to === "pandapower" && extension === ".xlsx")
    throw new InputError("pandapower's format is written as .json.");
  if (to !== "pypsa") return to ?? (path === undefined ? undefined : formatOf(path));
  if (path === undefined || extension === ".csv")
    throw new InputError("PyPSA's format needs a folder or a .zip as its output.");
  return extension === ".zip" ? "pypsa-zip" : to;
}

/** PyPSA reads every table of a folder, so one left from another network would change this one. */
export async function refuseLeftovers({ files }: Exported, folder: string): Promise<void> {
  const names = await readdir(folder).catch(() => []);
  const left = names.find((name) => name.endsWith(".csv") && !files.some((file) => file.name === name));
  if (left)
    throw new InputError(`${join(folder, left)} is no part of this network. Write to an empty folder.`);
}

/** The files' text, one under another. The table reader takes tables stacked like this. */
export function stacked({ files }: Exported): string {
  return files.map((file) => file.content).join("\n");
}

/** Tables go into a folder, unless the path ends in `.csv`. */
function isFolder({ files }: Exported, path: string): boolean {
  return files.length > 1 && extname(path).toLowerCase() !== ".csv";
}

/** The paths that an export is written to. */
export function pathsOf(exported: Exported, path: string): string[] {
  return isFolder(exported, path) ? exported.files.map((file) => join(path, file.name)) : [path];
}

/** Returns the paths written. */
export async function writeExport(exported: Exported, path: string): Promise<string[]> {
  const { files } = exported;
  if (isFolder(exported, path)) {
    for (const file of files) await writeAtomically(join(path, file.name), file.content);
  } else {
    const text = stacked(exported);
    await writeAtomically(path, files[0]?.base64 ? Buffer.from(text, "base64") : text);
  }
  return pathsOf(exported, path);
}
