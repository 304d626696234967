/** Running other programs, and telling the user what is going on. */

import { spawnSync } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, join, resolve } from "node:path";

/** A step failed, and its message says what to do. */
export class StepError extends Error {}

export const isRoot: boolean = process.getuid?.() === 0;

export function announce(step: string): void {
  console.error(`> ${step}`);
}

export function addToPath(folder: string): void {
  process.env.PATH = `${resolve(folder)}${delimiter}${process.env.PATH}`;
}

export function findOnPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const suffix = process.platform === "win32" ? ".exe" : "";
  return names.flatMap((name) => folders.map((folder) => join(folder, name + suffix))).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Runs a program in view of the user, and says whether it succeeded. */
export function attempt(program: string, args: string[], env: NodeJS.ProcessEnv = {}): boolean {
  // On Windows the programs of npm packages are batch files, which only a shell can start.
  const shell = process.platform === "win32" && !findOnPath(program);
  return spawnSync(program, args, { stdio: "inherit", env: { ...process.env, ...env }, shell }).status === 0;
}

export function run(program: string, args: string[], env: NodeJS.ProcessEnv = {}): void {
  if (!attempt(program, args, env)) throw new StepError(`This failed: ${[program, ...args].join(" ")}`);
}

/** What a program prints, or nothing if it fails. Its errors are shown only if `loud`. */
export function output(program: string, args: string[], loud = false): string | undefined {
  const result = spawnSync(program, args, {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    stdio: ["ignore", "pipe", loud ? "inherit" : "ignore"],
  });
  return result.status === 0 ? result.stdout.trim() : undefined;
}
