/** The inside of a worker: one engine, one call at a time. */

import init, { call } from "#engine/wasm";
import { messageOf } from "./errors.ts";
import { solverFor } from "./highs.ts";
import type { FromWorker, ToWorker } from "./protocol.ts";

/** Returns the handler for a worker's messages. */
export function serve(send: (message: FromWorker) => void): (message: ToWorker) => Promise<void> {
  let memory: WebAssembly.Memory | undefined;

  async function answer(message: ToWorker): Promise<unknown> {
    if (message.kind === "start") {
      memory = (await init({ module_or_path: message.module })).memory;
      return null;
    }
    const report = (event: unknown): void => send({ kind: "progress", event });
    const solver = await solverFor(message.command, message.request);
    return call(message.command, message.request, message.files, report, solver);
  }

  return async (message) => {
    try {
      const response = await answer(message);
      send({ kind: "done", response, memoryBytes: memory?.buffer.byteLength ?? 0 });
    } catch (error) {
      const refused = error instanceof Error && error.name === "InputError";
      send({ kind: refused ? "refused" : "crashed", message: messageOf(error) });
    }
  };
}
