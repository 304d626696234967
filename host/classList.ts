/** A class: who is in it, and the variant that each student keeps for as long as the exercise runs. */

import { InputError } from "./errors.ts";

export interface Student {
  name: string;
  variant: number;
  /** Other names on hand-ins that the lecturer has matched to this student. */
  aliases: string[];
  /** Taken off the list. The variant stays theirs, and comes back with them. */
  left?: boolean;
}

const COLUMNS = ["Student", "Variant", "Also known as"];
const MOST_VARIANTS = 1000;

/** A name without its case and spacing, as the engine compares them in `lessons/class.rs`. */
export function plainName(name: string): string {
  return name
    .normalize()
    .replace(/[\s\u200b-\u200f]/g, "")
    .toUpperCase()
    .toLowerCase()
    .replaceAll("\u0307", "");
}

function cellsOf(line: string, separator: string): string[] {
  const cell = new RegExp(`(?:^|${separator})(?: *"((?:[^"]|"")*)" *|([^${separator}]*))`, "g");
  // A leading space keeps an empty first cell from being skipped.
  return [...` ${line}`.matchAll(cell)].map(([, quoted, bare = ""]) =>
    // The apostrophe is the one that `csv` puts before what looks like a formula.
    (quoted?.replaceAll('""', '"') ?? bare)
      .replace(/\p{Cc}/gu, " ")
      .trim()
      .replace(/^'(?=[=+\-@])/, ""),
  );
}

function linesOf(text: string): string[] {
  return text
    .normalize()
    .replace(/^\uFEFF/, "")
    .trimEnd()
    .split(/\r\n?|\n/);
}

/** Null unless a line heads a table with a column Variant. Titles above that line are skipped. */
export function readClassTable(text: string): Student[] | null {
  const lines = linesOf(text);
  const separatorOf = (line: string): string => /[,;\t]/.exec(line)?.[0] ?? ",";
  const headingsOf = (line: string): string[] => cellsOf(line, separatorOf(line)).map(plainName);
  const head = lines.findIndex((line) => headingsOf(line).includes("variant"));
  if (head < 0) return null;
  const [separator, headings] = [separatorOf(lines[head] ?? ""), headingsOf(lines[head] ?? "")];
  const [studentAt = -1, variantAt = -1, aliasAt = -1] = COLUMNS.map((name) =>
    headings.indexOf(plainName(name)),
  );
  const nameAt = studentAt < 0 ? headings.indexOf("name") : studentAt;
  if (nameAt < 0)
    throw new InputError(`Line ${head + 1} of the class list has a column Variant, but none headed Student.`);
  const students: Student[] = [];
  for (const [index, line] of lines.entries()) {
    const cells = cellsOf(line, separator);
    const [name, written] = [cells[nameAt], cells[variantAt] ?? ""];
    if (index <= head || !name || /^(total$|```)/i.test(name)) continue;
    const [variant, place] = [Number(written), `Line ${index + 1} of the class list`];
    if (!Number.isInteger(variant) || variant < 1 || variant > MOST_VARIANTS)
      throw new InputError(
        `${place}: the variant of ${name} must be from 1 to ${MOST_VARIANTS}, not "${written}".`,
      );
    const owner = students.find((other) => other.variant === variant);
    if (owner) throw new InputError(`${place}: ${name} has variant ${variant}, which is ${owner.name}'s.`);
    const aliases = (cells[aliasAt] ?? "").split("|").map((alias) => alias.trim());
    students.push({ name, variant, aliases: aliases.filter(Boolean) });
  }
  return students;
}

/** A table as `classTable` writes it, or one name a line: the first has variant 1, and a blank line skips one. */
export function readClass(text: string): Student[] {
  const byLine = linesOf(text).map((name, index) => ({ name: name.trim(), variant: index + 1, aliases: [] }));
  return readClassTable(text) ?? byLine.filter(({ name }) => plainName(name) !== "");
}

export function enrolled(students: Student[]): Student[] {
  return students.filter(({ left }) => !left);
}

export function classTable(students: Student[]): (string | number)[][] {
  return [
    COLUMNS,
    ...enrolled(students).map(({ name, variant, aliases }) => [name, variant, aliases.join(" | ")]),
  ];
}

export function highestVariant(students: Student[]): number {
  return Math.max(0, ...students.map(({ variant }) => variant));
}

/** The class as the engine takes it: names in order of variant, and each other name with its variant. */
export function forMarking(students: Student[]): { class: string[]; aliases: [string, number][] } {
  const present = enrolled(students);
  const names = Array.from({ length: highestVariant(present) }, () => "");
  for (const { name, variant } of present) names[variant - 1] = name;
  const aliases = present.flatMap(({ aliases, variant }) =>
    aliases.map((alias): [string, number] => [alias, variant]),
  );
  return { class: names, aliases };
}

/** Has a name on hand-ins stand for the student with this variant, and for no other. */
export function withAlias(students: Student[], alias: string, variant: number | null): Student[] {
  return students.map((student) => {
    const others = student.aliases.filter((other) => plainName(other) !== plainName(alias));
    return { ...student, aliases: student.variant === variant ? [...others, alias] : others };
  });
}

/**
 * Adds those who are not on the list, and takes over the spelling of those who are. Nobody's variant changes. A newcomer
 * gets the next that nobody has had or, if `asStated`, the one that they come with, provided that nobody has had it.
 */
export function withStudents(students: Student[], given: Student[], asStated: boolean): Student[] {
  const [all, seen] = [[...students], new Set<number>()];
  for (const { name, variant, aliases } of given) {
    const namesakes = all.filter(
      (other) => !seen.has(other.variant) && plainName(other.name) === plainName(name),
    );
    const own = namesakes.find((other) => asStated && other.variant === variant);
    const known = own ?? enrolled(namesakes)[0] ?? namesakes[0];
    const isFree = asStated && all.every((other) => other.variant !== variant);
    const student = {
      name,
      variant: known?.variant ?? (isFree ? variant : highestVariant(asStated ? [...all, ...given] : all) + 1),
      aliases: [...new Set([...(known?.aliases ?? []), ...aliases])],
    };
    all[known ? all.indexOf(known) : all.length] = student;
    seen.add(student.variant);
  }
  return all.sort((a, b) => a.variant - b.variant);
}

/** What an edit of the list as text did to the students that it showed. */
export interface ClassEdit {
  /** The variants of those whose lines went. */
  gone: number[];
  /** Lines that stayed, perhaps in another case or spacing. */
  kept: Student[];
  added: Student[];
  asStated: boolean;
}

export function editOf(shown: Student[], text: string): ClassEdit {
  const asStated = shown.length === 0 || readClassTable(text) !== null;
  const [left, kept, added] = [enrolled(shown), [] as Student[], [] as Student[]];
  for (const line of readClass(text)) {
    const at = left.findIndex(({ name }) => plainName(name) === plainName(line.name));
    const [known] = at < 0 ? [] : left.splice(at, 1);
    if (known) kept.push({ ...line, variant: known.variant });
    else added.push(line);
  }
  return { gone: left.map(({ variant }) => variant), kept, added, asStated };
}

/** Applies an edit to the list as it now stands, which another tab may have changed since it was shown. */
export function applyEdit(students: Student[], { gone, kept, added, asStated }: ClassEdit): Student[] {
  const remaining = students.map((student) =>
    gone.includes(student.variant) ? { ...student, left: true } : student,
  );
  const present = kept.filter(({ variant }) =>
    enrolled(remaining).some((other) => other.variant === variant),
  );
  return withStudents(remaining, [...present, ...added], asStated);
}
