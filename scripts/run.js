// The entry of every npm script. Plain JavaScript, because it installs what runs TypeScript.

import { spawnSync } from "node:child_process";
import { existsSync, lstatSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const RECORD = "node_modules/.package-lock.json";
const present = existsSync(RECORD) && existsSync("node_modules/tsx");
// A linked folder is kept up to date by whoever linked it.
const current =
  present &&
  (lstatSync("node_modules").isSymbolicLink() ||
    statSync(RECORD).mtimeMs >= statSync("package-lock.json").mtimeMs);

if (!current) {
  console.error("> Installing npm packages");
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  const { status } = spawnSync("npm", ["ci", ...flags], {
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (status !== 0) process.exit(status ?? 1);
}

(await import("tsx/esm/api")).register();
await import("./tasks.ts");
