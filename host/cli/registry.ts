/** Every command: the files in `commands/`, and `run`, which hands a study to one of them. */

import type { Study } from "#engine/types";
import { InputError } from "../errors.ts";
import type { Answer, CaseCommand, Context, PlainCommand, Subcommand } from "./command.ts";
import { openStudy } from "./open.ts";

const found = Object.values(
  import.meta.glob<Subcommand>("./commands/*.ts", { eager: true, import: "default" }),
);
const onCases = found.filter((command): command is CaseCommand => "answer" in command);

/** Opens a case and answers it, with all that was assumed or left out. */
async function answerCase(
  name: string,
  context: Context<object>,
  commandFor: (study: Study) => CaseCommand,
): Promise<Answer> {
  const { study, warned } = await openStudy(context.pool, name, context.flags);
  const assumptions = await context.pool.call("assumptions", { study });
  const answer = await commandFor(study).answer(study, context);
  const assumed = assumptions.filter((note) => !warned.includes(note));
  return { ...answer, json: { ...answer.json, assumptions }, assumed };
}

function withCase(command: CaseCommand): PlainCommand {
  return {
    ...command,
    usage: "<case>",
    run: ([name = ""], context) => answerCase(name, context, () => command),
  };
}

function ownCommand(study: Study): CaseCommand {
  const command = onCases.find((candidate) => candidate.name === study.command);
  if (!command) throw new InputError(`The study's command, ${study.command}, is not one that run knows.`);
  return command;
}

const planOptions = onCases
  .filter(({ name }) => name === "plan" || name === "check")
  .flatMap(({ options }) => options);

const run: PlainCommand = {
  name: "run",
  summary: "run a saved or built-in study, by the command that it names",
  usage: "<study>",
  options: [...new Set(planOptions)],
  run: ([name = ""], context) => answerCase(name, context, ownCommand),
};

export const commands: PlainCommand[] = [
  ...found.map((command) => ("answer" in command ? withCase(command) : command)),
  run,
];
