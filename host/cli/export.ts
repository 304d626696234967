/** Chooses a format from a file's name, and writes an export under that name. */

import { extname, join } from "node:path";
import { Option } from "commander";
import type { Exported, ExportFormat } from "#engine/types";
import { InputError } from "../errors.ts";
import { writeAtomically } from "./write.ts";

export type OutputFormat = ExportFormat | "study" | "link";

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
).choices(["study", "matpower", "csv", "xlsx", "link"]);

export function formatOf(path: string): OutputFormat {
  const format = BY_EXTENSION[extname(path).toLowerCase()];
  if (format) return format;
  throw new InputError(
    `Cannot tell the format of ${path}. End it in .json, .m, .xlsx or .csv, or give --to.`,
  );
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
