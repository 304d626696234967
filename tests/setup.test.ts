/** The README's set-up is true: it names the versions that the manifests ask for and the workflow tests. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { chromePlaces } from "../scripts/tools.ts";

const found = (path, pattern) => pattern.exec(readFileSync(path, "utf8"))?.[1] ?? `nothing in ${path}`;
const isNewer = (a, b) => a.localeCompare(b, "en", { numeric: true }) > 0;

const WORKFLOW = ".github/workflows/pages.yml";
const oldestRust = found("crate/Cargo.toml", /^rust-version = "(.+)"/m);
const oldestNode = found("package.json", /"node": ">=(.+)"/);

test("the README, the manifests and the workflow name the same versions", () => {
  expect(found("README.md", /Rust ([\d.]+) or later/)).toBe(oldestRust);
  expect(found(WORKFLOW, /^ {2}oldest:.*?RUSTUP_TOOLCHAIN: (\S+)/ms)).toBe(`${oldestRust}.0`);
  expect(found("README.md", /Node ([\d.]+)/)).toBe(oldestNode);
  expect(found(WORKFLOW, /^ {2}oldest:.*?node-version: (\S+)/ms)).toBe(`${oldestNode}.0`);
  const pinned = found("rust-toolchain.toml", /^channel = "(\d+\.\d+)\.\d+"/m);
  expect(found("README.md", /fetches Rust ([\d.]+)/)).toBe(pinned);
  expect(isNewer(oldestRust, pinned)).toBe(false);
});

test("no locked crate asks for a newer Rust", () => {
  const json = execFileSync("cargo", ["metadata", "--quiet", "--locked", "--format-version", "1"], {
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  const asking = JSON.parse(json).packages.filter(({ rust_version }) => rust_version);
  expect(asking.length).toBeGreaterThan(50);
  const newer = asking.filter(({ rust_version }) => isNewer(rust_version, `${oldestRust}.0`));
  expect(newer.map(({ name, rust_version }) => `${name} needs ${rust_version}`)).toEqual([]);
});

test("Chrome is sought where macOS and Windows install it", () => {
  expect(chromePlaces("darwin", {})).toContain(
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  );
  expect(chromePlaces("win32", { PROGRAMFILES: "C:\\Program Files" })).toEqual([
    "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
    "C:\\Program Files\\Chromium\\Application\\chrome.exe",
  ]);
});
