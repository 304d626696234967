import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { Option } from "commander";
import { csv } from "../../csv.ts";
import { InputError } from "../../errors.ts";
import { markBatch, markTable, type NamedFile, parseClassList } from "../../jobs/mark.ts";
import type { PlainCommand } from "../command.ts";
import { readBytes } from "../open.ts";
import { paragraphs, table } from "../text.ts";
import { writeAtomically } from "../write.ts";

interface Flags {
  class: string;
  out: string;
}

/** A folder stands for the files in it and below it, as course sites export them. Hidden ones are left out. */
function filesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const entries = readdirSync(path, { withFileTypes: true }).filter(({ name }) => !name.startsWith("."));
  const paths = entries
    .filter((entry) => entry.isFile() || entry.isDirectory())
    .map(({ name }) => join(path, name));
  return paths.sort().flatMap(filesAt);
}

/** Students write these, and a terminal obeys control characters. */
function printable(cell: string | number | null): string {
  return String(cell ?? "").replace(/\p{Cc}/gu, " ");
}

export default {
  name: "mark",
  summary: "mark students' hand-ins for an exercise, given as a file, a link or a built-in name",
  usage: "<exercise> <hand-ins...>",
  options: [
    new Option("--class <file>", "the students, one name a line, in order of variant"),
    new Option("--out <file>", "also write the marks as CSV"),
  ],
  async run([name = "", ...paths], { pool, flags, signal, progress, onNotice }) {
    const source = existsSync(name) ? [await readBytes(name)] : [];
    const exercise = await pool.call("open_exercise", { name }, { files: source });
    const listed = flags.class
      ? await pool.call("decode", {}, { files: [await readBytes(flags.class)] })
      : "";
    const files: NamedFile[] = [];
    for (const path of paths.flatMap(filesAt)) files.push({ name: path, bytes: await readBytes(path) });
    if (files.length === 0) throw new InputError(`There are no files in ${paths.join(", ")}.`);

    const marks = await markBatch(pool, exercise, files, {
      classList: parseClassList(listed),
      signal,
      onNotice,
      onProgress: ({ done, total }) => progress(`Marked ${done} of ${total}`),
    });
    const sheet = markTable(exercise, marks);
    if (flags.out) await writeAtomically(flags.out, csv(sheet));
    const [header = [], ...rows] = sheet.map((row) => row.map(printable));
    return {
      json: { exercise: exercise.title, out_of: exercise.marking.out_of, marks },
      text: paragraphs(printable(exercise.title), table(header, rows)),
      solved: true,
    };
  },
} satisfies PlainCommand<Flags>;
