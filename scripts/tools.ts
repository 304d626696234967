/** Finds the tools that the build and the tests need, and installs those that are missing. */

import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { addToPath, announce, attempt, findOnPath, isRoot, output, run, StepError } from "./shell.ts";

export const WASM_TARGET = "wasm32-unknown-unknown";
const DEBIAN_TOOLCHAIN = "/opt/debian-rust/bin";
const WASM_PACK_VERSION = "0.15.1";

/** Tools that every checkout shares. */
export const CACHE: string = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "gridwright");

function hasWasmTarget(): boolean {
  const folder = output("rustc", ["--print", "target-libdir", "--target", WASM_TARGET]);
  return folder !== undefined && existsSync(folder);
}

/** A Rust that can build WebAssembly: rustup's if it can be had, else one made from Debian's packages. */
export function needWasmTarget(): void {
  if (hasWasmTarget()) return;
  if (!existsSync(DEBIAN_TOOLCHAIN) && findOnPath("rustup")) {
    announce("Adding Rust's WebAssembly target");
    if (attempt("rustup", ["target", "add", WASM_TARGET]) && hasWasmTarget()) return;
  }
  addToPath(DEBIAN_TOOLCHAIN);
  if (hasWasmTarget()) return;
  if (!findOnPath("apt-get")) {
    throw new StepError(`Install Rust from https://rustup.rs, then run: rustup target add ${WASM_TARGET}`);
  }
  const script = "scripts/debian-wasm-toolchain.sh";
  if (!isRoot) throw new StepError(`Rust's WebAssembly target is missing. Run: sudo bash ${script}`);
  announce("Building a WebAssembly toolchain from Debian's packages");
  run("bash", [script]);
}

function needCargoTool(program: string, crate: string, version: string): void {
  addToPath(join(CACHE, "bin"));
  if (output(program, ["--version"])?.endsWith(` ${version}`)) return;
  announce(`Installing ${crate} ${version} (once; about two minutes)`);
  const install = ["install", "--debug", "--force", "--root", CACHE, crate, "--version", version];
  // The newest versions of the tool's dependencies may need a newer Rust than those it was released with.
  if (!attempt("cargo", install)) run("cargo", [...install, "--locked"]);
}

/** The generator must be the very version of the library in Cargo.lock. */
export function needWasmBindgen(): void {
  const version = /name = "wasm-bindgen"\r?\nversion = "(.+)"/.exec(readFileSync("Cargo.lock", "utf8"))?.[1];
  if (!version) throw new StepError("Cargo.lock does not name wasm-bindgen.");
  needCargoTool("wasm-bindgen", "wasm-bindgen-cli", version);
}

export function needWasmPack(): void {
  needCargoTool("wasm-pack", "wasm-pack", WASM_PACK_VERSION);
}

export function needLinters(): void {
  if (output("cargo", ["fmt", "--version"]) && output("cargo", ["clippy", "--version"])) return;
  run("rustup", ["component", "add", "rustfmt", "clippy"]);
}

/** The path of a program: from a setting, from PATH, from its usual places, or from a Debian package. */
export function needProgram(
  setting: string,
  names: string[],
  debianPackage: string,
  places: string[] = [],
): string {
  const found = process.env[setting] ?? findOnPath(...names) ?? places.find((place) => existsSync(place));
  if (found) return found;
  const advice = `${names[0]} is missing. Set ${setting} to its path`;
  if (!findOnPath("apt-get")) throw new StepError(`${advice}, or install it on PATH.`);
  if (!isRoot) throw new StepError(`${advice}, or run: sudo apt-get install ${debianPackage}`);
  announce(`Installing ${debianPackage}`);
  run("apt-get", ["update", "-qq"]);
  run("apt-get", ["install", "-y", "-qq", debianPackage], { DEBIAN_FRONTEND: "noninteractive" });
  const installed = findOnPath(...names);
  if (!installed) throw new StepError(`${advice}.`);
  return installed;
}

/** Where the installers of macOS and Windows put Chrome and Chromium, which is not on PATH. */
export function chromePlaces(platform: NodeJS.Platform, env: NodeJS.ProcessEnv): string[] {
  const under = (roots: (string | undefined)[], paths: string[]): string[] =>
    paths.flatMap((path) => roots.flatMap((root) => (root ? root + path : [])));
  if (platform === "darwin") {
    const apps = ["Google Chrome", "Chromium"].map((name) => `/${name}.app/Contents/MacOS/${name}`);
    return under(["/Applications", env.HOME && `${env.HOME}/Applications`], apps);
  }
  if (platform !== "win32") return [];
  const programs = ["Google\\Chrome", "Chromium"].map((name) => `\\${name}\\Application\\chrome.exe`);
  return under([env.PROGRAMFILES, env["PROGRAMFILES(X86)"], env.LOCALAPPDATA], programs);
}

export function needChromium(): string {
  const names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
  return needProgram("GRIDWRIGHT_CHROMIUM", names, "chromium", chromePlaces(process.platform, process.env));
}

/** Flags for a headless Chromium that stays off the network. It will not start as root with its sandbox. */
export const CHROMIUM_FLAGS: string[] = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  ...(isRoot ? ["--no-sandbox"] : []),
];

/** A Python that has these packages from PyPI. `GRIDWRIGHT_PYTHON` names one to use as it is. */
export function needPython(packages: string[]): string {
  if (process.env.GRIDWRIGHT_PYTHON) return process.env.GRIDWRIGHT_PYTHON;
  const folder = join(CACHE, "python");
  const python = join(folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  if (!existsSync(python)) {
    const system = findOnPath("python3", "python");
    if (!system || !attempt(system, ["-m", "venv", folder])) {
      throw new StepError("Python 3 with venv is missing. On Debian, run: sudo apt-get install python3-venv");
    }
  }
  const present =
    output(python, ["-m", "pip", "freeze"])
      ?.toLowerCase()
      .split(/==.*\s*/) ?? [];
  const missing = packages.filter((name) => !present.includes(name.toLowerCase()));
  if (missing.length > 0) {
    announce(`Installing ${missing.join(", ")} from PyPI`);
    run(python, ["-m", "pip", "install", "--quiet", ...missing]);
  }
  return python;
}
