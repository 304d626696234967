/** The inside of a worker: one engine, one call at a time. */

import type { WorkflowStep } from "#engine/types";
import init, { call, run_task, Workflow } from "#engine/wasm";
import { messageOf } from "./errors.ts";
import { solverFor } from "./highs.ts";
import type { FromWorker, ToWorker } from "./protocol.ts";

const workflows = new Map<number, Workflow>();

function step({ run, opening, news }: Extract<ToWorker, { kind: "step" }>): WorkflowStep {
  if (opening) {
    const { name, request, files, workers, listens } = opening;
    workflows.set(run, new Workflow(name, request, files, workers, listens));
  }
  const next: WorkflowStep = workflows.get(run)?.step(news);
  if (next.end) forget(run);
  return next;
}

function forget(run: number): void {
  workflows.get(run)?.free();
  workflows.delete(run);
}

/** Returns the handler for a worker's messages. */
export function serve(send: (message: FromWorker) => void): (message: ToWorker) => Promise<void> {
  let memory: WebAssembly.Memory | undefined;

  async function answer(message: ToWorker): Promise<unknown> {
    if (message.kind === "start") {
      memory = (await init({ module_or_path: message.module })).memory;
      return null;
    }
    if (message.kind === "step") return step(message);
    if (message.kind === "forget") return forget(message.run);
    const report = (event: unknown): void => send({ kind: "progress", event });
    const solver = await solverFor(message.command, message.request);
    if (message.kind === "task") return run_task(message.command, message.request, report, solver);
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
