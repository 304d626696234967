/** The manual's commands run, its links lead somewhere, and it names every command and flag. */

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CLI, gridwright, scratchFile } from "./cli/gridwright.ts";
import { filesUnder } from "./files.ts";

const pages = [
  { path: "README.md", text: readFileSync("README.md", "utf8") },
  ...filesUnder("docs", /\.md$/),
];

function commandsOf(text) {
  const blocks = [...text.matchAll(/^```sh\n(.*?)^```/gms)].map(([, block]) => block.replaceAll("\\\n", ""));
  return blocks.flatMap((block) => block.split("\n")).filter((line) => /^(npx )?gridwright /.test(line));
}

function anchorsOf(text) {
  const slug = (title) =>
    title
      .toLowerCase()
      .replace(/[^\w\- ]/g, "")
      .replaceAll(" ", "-");
  return [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) => slug(title));
}

test.each(pages.filter(({ text }) => commandsOf(text).length > 0))(
  "the commands in $path run",
  ({ text }) => {
    const cwd = dirname(scratchFile("unused"));
    for (const command of commandsOf(text)) {
      const script = `gridwright() { "$NODE" "$CLI" "$@"; }; ${command.replace(/^npx /, "")}`;
      const env = { ...process.env, NODE: process.execPath, CLI };
      const { status, stderr } = spawnSync("sh", ["-c", script], {
        cwd,
        env,
        encoding: "utf8",
        maxBuffer: 1 << 28,
      });
      // A command that the manual shows failing ends in a comment such as "# exit code 1".
      const expected = Number(command.match(/# exit code (\d+)$/)?.[1] ?? 0);
      expect(status, `${command}\n${stderr}`).toBe(expected);
    }
  },
);

test.each(pages)("the links in $path lead somewhere", ({ path, text }) => {
  const links = [...text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)];
  const broken = links.filter(([, file, anchor]) => {
    const target = file ? join(dirname(path), file) : path;
    return !existsSync(target) || (anchor && !anchorsOf(readFileSync(target, "utf8")).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README lists every page", () => {
  expect(
    pages
      .slice(1)
      .filter(({ path }) => !pages[0].text.includes(`(${path})`))
      .map(({ path }) => path),
  ).toEqual([]);
});

test("the manual names every command and flag", () => {
  const manual = pages.map(({ text }) => text).join("\n");
  const reference = readFileSync("docs/command-line.md", "utf8");
  const commands = [...gridwright("--help").stdout.matchAll(/^ {2}([a-z-]+) \[options\]/gm)].map(
    ([, name]) => name,
  );
  const flags = new Set(
    commands.flatMap((name) => gridwright(name, "--help").stdout.match(/(?<=^ {2}(-\w, )?)--[a-z-]+/gm)),
  );
  expect(commands).toContain("plan");
  expect(commands.filter((name) => !reference.includes(`\`${name}`))).toEqual([]);
  expect([...flags].filter((flag) => !new RegExp(`${flag}(?![a-z-])`).test(manual))).toEqual([]);
});
