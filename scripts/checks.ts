/** Everything that `npm test` runs, by name. */

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { buildEngine, bundle, generateTypes, MOST_ENGINE_KB } from "./build.ts";
import { announce, run, StepError } from "./shell.ts";
import {
  CHROMIUM_FLAGS,
  needChromium,
  needLinters,
  needProgram,
  needPython,
  needWasmBindgen,
  needWasmPack,
  needWasmTarget,
  WASM_TARGET,
} from "./tools.ts";

function lint(): void {
  needLinters();
  run("cargo", ["fmt", "--check"]);
  run("cargo", ["clippy", "--all-targets", "--", "-D", "warnings"]);
  run("cargo", ["clippy", "--lib", "--test", "browser", "--target", WASM_TARGET, "--", "-D", "warnings"]);
  run("biome", ["check", "--error-on-warnings"]);
  const python = needPython(["ruff"]);
  run(python, ["-m", "ruff", "check"]);
  run(python, ["-m", "ruff", "format", "--check"]);
}

function typeCheck(): void {
  generateTypes();
  run("tsc", ["--project", "."]);
  run(needPython(["mypy", "highspy"]), ["-m", "mypy"]);
}

/** Tries the engine in `dist` against the independent model of DC planning. */
export function judge(args: string[]): void {
  run(needPython(["highspy"]), ["tests/judge/main.py", ...args]);
}

function weighEngine(): void {
  const kB = Math.ceil(gzipSync(readFileSync("generated/gridwright_bg.wasm")).length / 1000);
  const verdict = `The engine is ${kB} kB gzipped, and the limit is ${MOST_ENGINE_KB} kB.`;
  if (kB > MOST_ENGINE_KB) throw new StepError(verdict);
  console.log(verdict);
}

/** Runs the engine's tests as WebAssembly in a real browser. */
export function testEngineIn(browser: string[], capabilities: object): void {
  needWasmTarget();
  needWasmBindgen();
  needWasmPack();
  mkdirSync("generated", { recursive: true });
  const settings = resolve("generated/webdriver.json");
  writeFileSync(settings, JSON.stringify(capabilities));
  const tests = ["crate", "--test", "browser", "--profile", "quick"];
  run("wasm-pack", ["test", "--mode", "no-install", "--headless", ...browser, ...tests], {
    WASM_BINDGEN_TEST_WEBDRIVER_JSON: settings,
    WASM_BINDGEN_TEST_TIMEOUT: "120",
  });
}

function testEngineInChromium(): void {
  const options = { binary: needChromium(), args: CHROMIUM_FLAGS };
  const driver = needProgram("GRIDWRIGHT_CHROMEDRIVER", ["chromedriver"], "chromium-driver");
  testEngineIn(["--chrome", "--chromedriver", driver], { "goog:chromeOptions": options });
}

const CHECKS: Record<string, () => void> = {
  lint,
  types: typeCheck,
  size: weighEngine,
  rust: () => run("cargo", ["test", "--quiet"]),
  wasm: testEngineInChromium,
  node: () => run("vitest", ["run", "--config", "tests/vitest.config.ts"]),
  judge: () => judge([]),
  browser: () => run("playwright", ["test"], { GRIDWRIGHT_CHROMIUM: needChromium() }),
};

/** Builds the release, then runs the named checks, or all of them. */
export function test(names: string[]): void {
  const known = Object.keys(CHECKS);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new StepError(`There is no check "${unknown}". The checks are: ${known.join(", ")}.`);
  buildEngine("release");
  bundle();
  for (const name of names.length > 0 ? names : known) {
    announce(`Check: ${name}`);
    CHECKS[name]?.();
  }
  announce("Every check passed");
}
