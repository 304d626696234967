/** What a pool and its workers say to each other. */

import type { Commands } from "#engine/types";

export type CommandName = keyof Commands;
export type RequestOf<Name extends CommandName> = Commands[Name]["request"];
export type ResponseOf<Name extends CommandName> = Commands[Name]["response"];
export type ProgressOf<Name extends CommandName> = Commands[Name]["progress"];

export type ToWorker =
  | { kind: "start"; module: WebAssembly.Module }
  | { kind: "call"; command: CommandName; request: unknown; files: Uint8Array[] };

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
