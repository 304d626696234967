/**
 * Installs the package into empty folders as a user would, and runs it there: from the `npm pack`
 * tarball with no Rust in reach, and from a git URL, which builds it. Name one of them to run it alone.
 */

import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { announce, run, StepError } from "./shell.ts";

const PLAN = ["plan", "garver-ac", "--security", "circuit", "--json"];

/** The library's types must resolve in a project that has nothing else installed. */
const TYPED_USE = `import { flow, load } from "gridwright";
export const voltage: number | undefined = (await flow(await load("garver"))).buses[0]?.vm_pu;
// @ts-expect-error A name that is not in the types shows that they are not "any".
(await load("garver")).network.cables;
`;

function runIn(folder: string, env: NodeJS.ProcessEnv, program: string, ...args: string[]): string {
  const { status, stdout } = spawnSync(program, args, {
    cwd: folder,
    env,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    stdio: ["ignore", "pipe", "inherit"],
    shell: process.platform === "win32",
  });
  if (status !== 0) throw new StepError(`This failed: ${[program, ...args].join(" ")}\n${stdout ?? ""}`);
  return stdout;
}

/** An environment whose Rust tools all fail, so that any use of them shows. */
function withoutRust(folder: string): NodeJS.ProcessEnv {
  for (const tool of ["cargo", "rustc", "rustup", "wasm-bindgen"])
    writeFileSync(join(folder, tool), "#!/bin/sh\nexit 127\n", { mode: 0o755 });
  return { ...process.env, PATH: `${folder}${delimiter}${process.env.PATH}` };
}

function installAndUse(source: string, folder: string, env: NodeJS.ProcessEnv): void {
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, type: "module" }));
  runIn(folder, env, "npm", "install", "--no-audit", "--no-fund", source);

  const command = join(folder, "node_modules", ".bin", "gridwright");
  const { status, summary } = JSON.parse(runIn(folder, env, command, ...PLAN));
  if (status !== "feasible") throw new StepError(`The installed command found no plan: ${summary}`);
  console.log(summary);

  copyFileSync("examples/library.js", join(folder, "example.js"));
  console.log(runIn(folder, env, "node", "example.js"));

  writeFileSync(join(folder, "use.ts"), TYPED_USE);
  const strictly = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2023"];
  runIn(folder, env, resolve("node_modules/.bin/tsc"), ...strictly, "use.ts");
}

const SOURCES: Record<string, (scratch: () => string) => void> = {
  tarball(scratch) {
    const packed = scratch();
    run("npm", ["pack", "--silent", "--pack-destination", packed]);
    installAndUse(join(packed, readdirSync(packed)[0] ?? ""), scratch(), withoutRust(scratch()));
  },
  // npm clones the last commit, so changes that are not committed play no part.
  git: (scratch) => installAndUse(`git+${pathToFileURL(".").href}`, scratch(), process.env),
};

export function checkInstalls(names: string[]): void {
  const root = mkdtempSync(join(tmpdir(), "gridwright-install-"));
  try {
    for (const name of names.length > 0 ? names : Object.keys(SOURCES)) {
      const check = SOURCES[name];
      if (!check) throw new StepError(`There is no source "${name}". The sources are: tarball, git.`);
      announce(`Installing from: ${name}`);
      check(() => mkdtempSync(join(root, `${name}-`)));
    }
    announce("Every installation works");
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}
