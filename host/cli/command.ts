/** What a file in `commands/` exports as its default. */

import type { Option } from "commander";
import type { Study } from "#engine/types";
import type { Pool } from "../pool.ts";

/** What a command prints: `json` under `--json`, else `text`. Exit code 0 if `solved`, else 1. */
export interface Answer {
  json: object;
  text: string;
  solved: boolean;
  /** What was assumed or left out. It follows `text`, on standard error. */
  assumed?: string[];
}

export interface Context<Flags> {
  pool: Pool;
  /** The values of the command's options. Under `run` they may all be absent. */
  flags: Partial<Flags>;
  /** Aborts on Ctrl-C. A long command then answers with what it has. */
  signal: AbortSignal;
  /** Shows a line of progress on standard error. */
  progress(line: string): void;
  /** Shows a line there at once, and leaves it standing. */
  onNotice(notice: string): void;
}

interface Described {
  name: string;
  summary: string;
  options: Option[];
  /** Ends its `--help`. */
  epilogue?: string;
}

/** A command on one CASE, which is opened and changed by the flags first. `run` can run it too. */
export interface CaseCommand<Flags = object> extends Described {
  answer(study: Study, context: Context<Flags>): Promise<Answer>;
}

/** A command with arguments of its own. */
export interface PlainCommand<Flags = object> extends Described {
  /** In commander's notation, such as `<file> [more...]`. */
  usage: string;
  run(args: string[], context: Context<Flags>): Promise<Answer>;
}

export type Subcommand = CaseCommand | PlainCommand;
