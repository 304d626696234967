#!/usr/bin/env node
/** The `gridwright` command. Exit codes: 0 an answer, 1 no solution, 2 bad input, 3 a fault of ours. */

import { Command, CommanderError, Option } from "commander";
import { description, version } from "../../package.json";
import { InputError, messageOf, Stopped } from "../errors.ts";
import { openPool } from "../node/pool.ts";
import type { PlainCommand } from "./command.ts";
import { ProgressLine } from "./progress.ts";
import { commands } from "./registry.ts";
import { wholeNumber } from "./values.ts";

const INTERRUPTED = 130;

interface CommonFlags {
  json?: boolean;
  workers?: number;
}

async function execute(command: PlainCommand, args: string[], flags: CommonFlags): Promise<void> {
  const pool = await openPool(flags.workers);
  const line = new ProgressLine();
  const interrupt = new AbortController();
  process.once("SIGINT", () => interrupt.abort());
  const context = {
    pool,
    flags,
    signal: interrupt.signal,
    progress: (text: string) => line.show(text),
    onNotice: (text: string) => line.keep(text),
  };
  const answer = await command.run(args, context).finally(() => {
    line.clear();
    pool.close();
  });
  process.stdout.write(`${flags.json ? JSON.stringify(answer.json) : answer.text}\n`);
  for (const note of flags.json ? [] : (answer.assumed ?? [])) process.stderr.write(`assumed: ${note}\n`);
  process.exitCode = answer.solved ? 0 : 1;
}

function program(): Command {
  const root = new Command("gridwright").description(description).version(version).exitOverride();
  for (const command of commands) {
    const own = root.command(`${command.name} ${command.usage}`).description(command.summary);
    if (command.epilogue) own.addHelpText("after", `\n${command.epilogue}`);
    for (const option of command.options) own.addOption(option);
    own.addOption(
      new Option("--workers <n>", "worker threads (default: one for each core)").argParser(
        wholeNumber(1, 256),
      ),
    );
    own.option("--json", "print one JSON object");
    own.action(() => execute(command, own.args, own.opts()));
  }
  return root;
}

function exitCodeOf(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  process.stderr.write(`error: ${messageOf(error)}\n`);
  if (error instanceof Stopped) return INTERRUPTED;
  return error instanceof InputError ? 2 : 3;
}

// A reader that closes the pipe early, as `head` does, has what it wanted.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : exitCodeOf(error)),
);
// Nobody is left to read the progress, but the answer is still wanted.
process.stderr.on("error", () => {});

try {
  await program().parseAsync();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}
