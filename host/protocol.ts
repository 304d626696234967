/** What a pool and its workers say to each other. */

import type { Commands, WorkflowNews, Workflows } from "#engine/types";

export type CommandName = keyof Commands;
export type RequestOf<Name extends CommandName> = Commands[Name]["request"];
export type ResponseOf<Name extends CommandName> = Commands[Name]["response"];
export type ProgressOf<Name extends CommandName> = Commands[Name]["progress"];

/** What a run of a workflow starts from. */
export interface Opening {
  name: keyof Workflows;
  request: unknown;
  files: Uint8Array[];
  workers: number;
  /** Whether anyone wants its progress. */
  listens: boolean;
}

export type ToWorker =
  | { kind: "start"; module: WebAssembly.Module }
  | { kind: "call"; command: CommandName; request: unknown; files: Uint8Array[] }
  | { kind: "task"; command: CommandName; request: string }
  | { kind: "step"; run: number; opening?: Opening; news: WorkflowNews }
  | { kind: "forget"; run: number };

export type FromWorker =
  | { kind: "progress"; event: unknown }
  | { kind: "done"; response: unknown; memoryBytes: number }
  | { kind: "refused"; message: string }
  | { kind: "crashed"; message: string };

/** A worker, as its pool sees it on any platform. */
export interface Thread {
  send(message: ToWorker): void;
  end(): void;
}

/** Starts a worker. Its death arrives as a `crashed` message. */
export type Spawn = (receive: (message: FromWorker) => void) => Thread;
