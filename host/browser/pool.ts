import engineUrl from "../../generated/gridwright_bg.wasm?url";
import { type Engine, Pool } from "../pool.ts";
import type { FromWorker, Spawn } from "../protocol.ts";

/** Differs between any two builds of the engine, since its address holds a hash of it. */
export const ENGINE_BUILD: string = engineUrl.slice(engineUrl.lastIndexOf("/") + 1);

/** More workers than this cost memory and gain little. */
const MOST_WORKERS = 8;

const spawn: Spawn = (receive) => {
  const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  worker.onmessage = (event: MessageEvent<FromWorker>) => receive(event.data);
  worker.onerror = (event) =>
    receive({ kind: "crashed", message: event.message || "it could not be loaded." });
  return { send: (message) => worker.postMessage(message), end: () => worker.terminate() };
};

export async function compileEngine(): Promise<WebAssembly.Module> {
  const response = await fetch(engineUrl);
  if (!response.ok) throw new Error(`The engine could not be loaded (status ${response.status}).`);
  // Streaming needs the right media type, which a plain static host may not send.
  return response.headers.get("content-type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

/** A pool of web workers. */
export function openPool(
  engine: Engine,
  size: number = Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS),
): Pool {
  return new Pool(spawn, engine, size);
}
