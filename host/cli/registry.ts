/** Every command: the files in `commands/`, and `run`, which hands a study to one of them. */

import { InputError } from "../errors.ts";
import type { CaseCommand, PlainCommand, Subcommand } from "./command.ts";
import { openStudy } from "./open.ts";

const found = Object.values(
  import.meta.glob<Subcommand>("./commands/*.ts", { eager: true, import: "default" }),
);
const onCases = found.filter((command): command is CaseCommand => "answer" in command);

function withCase(command: CaseCommand): PlainCommand {
  return {
    ...command,
    usage: "<case>",
    run: async ([name = ""], context) =>
      command.answer(await openStudy(context.pool, name, context.flags), context),
  };
}

const planOptions = onCases
  .filter(({ name }) => name === "plan" || name === "check")
  .flatMap(({ options }) => options);

const run: PlainCommand = {
  name: "run",
  summary: "run a saved or built-in study, by the command that it names",
  usage: "<study>",
  options: [...new Set(planOptions)],
  async run([name = ""], context) {
    const study = await openStudy(context.pool, name, context.flags);
    const command = onCases.find((candidate) => candidate.name === study.command);
    if (!command) throw new InputError(`The study's command, ${study.command}, is not one that run knows.`);
    return command.answer(study, context);
  },
};

export const commands: PlainCommand[] = [
  ...found.map((command) => ("answer" in command ? withCase(command) : command)),
  run,
];
