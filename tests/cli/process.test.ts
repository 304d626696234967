/** The command among other processes: closed pipes, signals, and files that are already there. */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { CLI, gridwright, json, scratchFile } from "./gridwright.ts";

function start(...args) {
  const child = spawn(process.execPath, [CLI, ...args, "--json"]);
  onTestFinished(() => child.kill());
  const answer = Promise.all([text(child.stdout), once(child, "close")]);
  return { child, answer: async () => answer.then(([output, [code]]) => ({ code, ...JSON.parse(output) })) };
}

test("the plan is printed though nobody reads the progress", async () => {
  const { child, answer } = start("plan", "garver", "--no-proof");
  child.stderr.destroy();
  expect(await answer()).toMatchObject({ code: 0, cost: { total: 110 } });
});

test("many workers print no warning", () => {
  const { code, stderr } = gridwright("plan", "garver", "--no-proof", "--workers", "12", "--trials", "12");
  expect(code).toBe(0);
  expect(stderr).not.toContain("Warning");
});

test("a check that is longer than the time limit is announced first, and Ctrl-C is answered", async () => {
  const stages = Array.from({ length: 20 }, (_, year) => `${2030 + year}=${0.81 + year / 100}`).join();
  const flags = [
    "--uncertainty",
    "0.05",
    "--scenarios",
    "50",
    "--security",
    "circuit",
    "--shedding-price",
    "1000",
  ];
  const study = "tests/fixtures/verdicts/forty-days.json";
  const { child, answer } = start(
    "plan",
    study,
    "--stages",
    stages,
    ...flags,
    "--time-limit",
    "1",
    "--workers",
    "1",
  );
  const [first] = await once(child.stderr, "data");
  expect(`${first}`).toContain("longer than the time limit");
  child.kill("SIGINT");
  const result = await answer();
  expect(result).toMatchObject({ code: 1, status: "not-found", ending: "stopped", plan: null });
  expect(result.notes.join()).toContain("longer than the time limit");
});

test("a template replaces a file only when forced", () => {
  const path = scratchFile("network.csv", "my work");
  expect(gridwright("template", path)).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
  expect(readFileSync(path, "utf8")).toBe("my work");
  expect(gridwright("template", path, "--force").code).toBe(0);
  expect(gridwright("flow", path).code).not.toBe(2);
});

test("a template writes none of its tables into a folder that holds one of them", () => {
  const names = json("template", scratchFile("tables")).written.map((path) => path.split(/[\\/]/).at(-1));
  const folder = dirname(scratchFile(names.at(-1), "my work"));
  expect(gridwright("template", folder).code).toBe(2);
  expect(existsSync(join(folder, names[0]))).toBe(false);
});
