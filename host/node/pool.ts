import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { messageOf } from "../errors.ts";
import { Pool } from "../pool.ts";
import type { Spawn } from "../protocol.ts";

/** The built worker and engine. The path holds from this file and from its bundle, which are equally deep. */
const BUILT = new URL(/* @vite-ignore */ "../../dist/node/", import.meta.url);

export const spawn: Spawn = (receive) => {
  const worker = new Worker(new URL("worker.js", BUILT), { execArgv: [] });
  worker.on("message", receive);
  worker.on("error", (error) => receive({ kind: "crashed", message: messageOf(error) }));
  worker.on("exit", (code) => receive({ kind: "crashed", message: `it ended with code ${code}.` }));
  return { send: (message) => worker.postMessage(message), end: () => void worker.terminate() };
};

export async function compileEngine(): Promise<WebAssembly.Module> {
  return WebAssembly.compile(await readFile(new URL("gridwright.wasm", BUILT)));
}

/** A pool of Node worker threads. Close it when done, or the process stays alive. */
export async function openPool(size: number = availableParallelism()): Promise<Pool> {
  return new Pool(spawn, await compileEngine(), size);
}
