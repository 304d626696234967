/** Runs the built command, as a user's script would. */

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const CLI = fileURLToPath(new URL("../../dist/node/cli.js", import.meta.url));

export function gridwright(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  return { code: status, stdout, stderr };
}

/** The command's JSON, with its exit code as `code`. */
export function json(...args) {
  const { code, stdout, stderr } = gridwright(...args, "--json");
  if (code > 1) throw new Error(`gridwright ${args.join(" ")} ended with code ${code}: ${stderr}`);
  return { code, ...JSON.parse(stdout) };
}

/** A path in a folder that goes when the test ends. With `content`, the file is written. */
export function scratchFile(name, content) {
  const folder = mkdtempSync(join(tmpdir(), "gridwright-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, name);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}
