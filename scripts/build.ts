/** From Rust to `generated/`, and from there to `dist/`. */

import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { announce, output, run, StepError } from "./shell.ts";
import { needWasmBindgen, needWasmTarget, WASM_TARGET } from "./tools.ts";

const TARGET_FOLDER = process.env.CARGO_TARGET_DIR ?? "target";
const STAMP = "generated/built-from";

/** What the release engine should weigh, gzipped. The benchmark reports it as a target. */
export const TARGET_ENGINE_KB = 2000;
/** The engine misses that target, so the tests stop it from growing further. */
export const MOST_ENGINE_KB = 2650;

/** `quick` rebuilds in seconds and runs nearly as fast; `release` is what ships and what is measured. */
export type Profile = "quick" | "release";

/** Writes a compiled engine and its JavaScript bindings into a folder. Returns the engine's path. */
function bind(compiled: string, folder: string, profile: Profile): string {
  const names = profile === "release" ? [] : ["--no-demangle"];
  run("wasm-bindgen", [
    compiled,
    "--target",
    "web",
    "--out-dir",
    folder,
    "--omit-default-module-path",
    ...names,
  ]);
  const wasm = `${folder}/gridwright_bg.wasm`;
  if (profile === "release") {
    announce("Optimising the engine");
    // Copies of a generic function then stand together, where gzip finds them.
    run("wasm-opt", [wasm, "-O2", "--reorder-functions-by-name", "-o", wasm]);
  }
  return wasm;
}

/** Compiles the crate to WebAssembly under `folder`, and returns the module's path. */
function compile(profile: Profile, folder: string, ...flags: string[]): string {
  needWasmTarget();
  needWasmBindgen();
  run("cargo", [
    "build",
    "--lib",
    "--target",
    WASM_TARGET,
    "--profile",
    profile,
    "--target-dir",
    folder,
    ...flags,
  ]);
  return `${folder}/${WASM_TARGET}/${profile}/gridwright.wasm`;
}

export function buildEngine(profile: Profile): void {
  announce(`Building the engine (${profile})`);
  const compiled = compile(profile, TARGET_FOLDER);
  const stamp = `${profile} ${statSync(compiled).mtimeMs}`;
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === stamp) return;
  bind(compiled, "generated", profile);
  writeFileSync(STAMP, stamp);
}

/** A release engine without simd128, for the benchmark that measures what it gives. Returns its path. */
export function buildWithoutSimd(): string {
  announce("Building the engine without simd128");
  const folder = `${TARGET_FOLDER}/scalar`;
  const flag = `target.${WASM_TARGET}.rustflags=["-Ctarget-feature=-simd128"]`;
  return bind(compile("release", folder, "--config", flag), folder, "release");
}

export function generateTypes(): void {
  announce("Generating the TypeScript types");
  const types = output("cargo", ["run", "--quiet", "--example", "typescript"], true);
  if (!types) throw new StepError("The TypeScript types could not be generated.");
  mkdirSync("generated", { recursive: true });
  writeFileSync("generated/types.ts", `${types}\n`);
}

/** The page publishes the schema. It is committed, so that a change of the file format shows in review. */
export function generateSchema(): void {
  announce("Generating the study file's schema");
  const schema = output("cargo", ["run", "--quiet", "--example", "schema"], true);
  if (!schema) throw new StepError("The schema could not be generated.");
  writeFileSync("www/public/study.schema.json", `${schema}\n`);
  // Committed too, so that a build needs no native compilation.
  const methods = output("cargo", ["run", "--quiet", "--example", "methods"], true);
  if (!methods) throw new StepError("The list of methods could not be generated.");
  writeFileSync("host/methods.generated.ts", `${methods}\n`);
}

export function bundle(): void {
  announce("Bundling the command line and the page");
  run("vite", ["build", "--config", "host/vite.config.ts"]);
  run("tsx", ["scripts/first-study.ts"]);
  run("vite", ["build", "--config", "www/vite.config.ts", "--logLevel", "warn"]);
}

/** What the npm package holds: the release build, and the library's types. */
export function buildPackage(): void {
  buildEngine("release");
  generateTypes();
  bundle();
  announce("Writing the library's types");
  run("tsc", ["--project", "host/tsconfig.library.json"]);
}
