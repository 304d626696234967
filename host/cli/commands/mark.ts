import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { Option } from "commander";
import { plainName, readClass, type Student, withAlias } from "../../classList.ts";
import { csv } from "../../csv.ts";
import { InputError } from "../../errors.ts";
import { markBatch, markTable, type NamedFile } from "../../jobs/mark.ts";
import type { PlainCommand } from "../command.ts";
import { readBytes } from "../open.ts";
import { paragraphs, table } from "../text.ts";
import { writeAtomically } from "../write.ts";

interface Flags {
  class: string;
  match: string[];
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

/** `pair` is a name on hand-ins, an equals sign, and a name on the list. */
function matched(students: Student[], pair: string): Student[] {
  const [, alias = "", name = ""] = /^(.+?)=(.+)$/s.exec(pair) ?? [];
  const [student, namesake] = students.filter((own) => plainName(own.name) === plainName(name));
  if (student && !namesake) return withAlias(students, alias, student.variant);
  if (!alias)
    throw new InputError(`--match "${pair}": write the name on the hand-in, "=", and the listed name.`);
  const cause = namesake
    ? "is on the class list twice. Use its column Also known as"
    : "is not on the class list";
  throw new InputError(`--match "${pair}": ${name} ${cause}.`);
}

export default {
  name: "mark",
  summary: "mark students' hand-ins for an exercise, given as a file, a link or a built-in name",
  usage: "<exercise> <hand-ins...>",
  options: [
    new Option(
      "--class <file>",
      "the students: one name a line, in order of variant, or a table of Student and Variant",
    ),
    new Option(
      "--match <name=student>",
      "count a name on hand-ins as a listed student's; may be repeated",
    ).argParser((pair, earlier: string[] = []) => [...earlier, pair]),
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
      students: (flags.match ?? []).reduce(matched, readClass(listed)),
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
