import type { BuiltinEntry } from "#engine/types";
import type { PlainCommand } from "../command.ts";
import { paragraphs, table } from "../text.ts";

function listing(heading: string, entries: BuiltinEntry[]): string {
  return table(
    [heading, "Title"],
    entries.map(({ name, title }) => [name, title]),
  );
}

export default {
  name: "list",
  summary: "list the built-in cases and studies",
  usage: "",
  options: [],
  async run(_, { pool }) {
    const entries = await pool.call("list", {});
    const cases = entries.filter(({ kind }) => kind === "case");
    const studies = entries.filter(({ kind }) => kind === "study");
    return {
      json: { cases, studies },
      text: paragraphs(listing("Case", cases), listing("Study", studies)),
      solved: true,
    };
  },
} satisfies PlainCommand;
