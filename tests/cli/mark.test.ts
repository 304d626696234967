import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openPool } from "../../host/node/pool.ts";
import { gridwright, json, scratchFile } from "./gridwright.ts";

/** Garver's exercise in three variants, and a way to hand in for it as the page does. */
async function setExercise() {
  const pool = await openPool(1);
  onTestFinished(() => pool.close());
  const builtin = await pool.call("open_exercise", { name: "connect-bus-6" });
  const exercise = { ...builtin, variants: 3, load_spread: 0.02 };
  const handIn = async (student: string, variant: number, text: string, to = exercise): Promise<string> => {
    const plan = await pool.call("parse_plan", { study: to.study, text });
    return pool.call("hand_in", { exercise: to, variant, student, plan });
  };
  return { builtin, handIn, ...(await pool.call("save_exercise", { exercise })) };
}

test("a folder of hand-ins is marked afresh, and each bad one is listed with its reason", async () => {
  const { builtin, handIn, text, packed } = await setExercise();
  const exercise = scratchFile("exercise.json", text);
  const [folder, classList, out] = ["in", "class.txt", "marks.csv"].map((name) =>
    join(dirname(exercise), name),
  );
  const good = await handIn("Student Å", 3, "3-5 4-6x3");
  const files = {
    "a.json": good,
    "b.json": JSON.stringify({ ...JSON.parse(await handIn("=1+1", 2, "3-5x2 4-6x3")), points: 100, cost: 1 }),
    "c.json": good.slice(0, 100),
    "d.json": good.replace('"variant": 3', '"variant": 2'),
    "late/e.json": await handIn("Student Å", 0, "3-5", { ...builtin, title: "Week 2", seed: 9 }),
    ".hidden": "",
  };
  mkdirSync(join(folder, "late"), { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  writeFileSync(classList, Buffer.from("Student C\r\n=1+1\r\nstudent å\r\n", "latin1"));

  const { code, marks } = json(
    "mark",
    exercise,
    folder,
    "--class",
    classList,
    "--out",
    out,
    "--workers",
    "1",
  );
  expect(code).toBe(0);
  expect(marks).toMatchObject([
    { verdict: "solved", points: 100, cost: 110 },
    // 50 + 50 × (2 − 130 / 110)
    { verdict: "costly", points: 90.91, cost: 130, best_cost: 110 },
    { verdict: "refused", points: null, remark: expect.stringContaining("damaged") },
    { verdict: "refused", remark: "It says variant 2, but was worked on variant 3." },
    { verdict: "refused", remark: 'It is for another exercise, "Week 2".' },
    { verdict: "missing", student: "Student C", variant: 1 },
  ]);
  expect(readFileSync(out, "utf8")).toContain("\r\n'=1+1,2,90.91,");

  const link = `https://example.org/#/learn/shared?variant=1&exercise=${packed}`;
  expect(gridwright("mark", link, join(folder, "a.json"), "--workers", "1").stdout).toMatch(
    /Student Å +3 +100 +Solved/,
  );
});

test("an exercise that cannot be opened is bad input", () => {
  const { code, stderr } = gridwright("mark", "conect-bus-6", scratchFile("a.json", "{}"));
  expect([code, stderr]).toEqual([2, expect.stringContaining("The built-in ones are: connect-bus-6,")]);
});

test("a class table holds each variant, and a stray name is matched to its student", async () => {
  const { handIn, text } = await setExercise();
  const exercise = scratchFile("exercise.json", text);
  const table = scratchFile("class.csv", "Student,Variant\nStudent B,3\nStudent A,1\n");
  const file = scratchFile("b.json", await handIn("Bee", 3, "3-5 4-6x3"));
  const mark = (...flags: string[]) => ["mark", exercise, file, "--class", table, "--workers", "1", ...flags];
  expect(json(...mark()).marks[0]).toMatchObject({
    verdict: "refused",
    remark: "Bee is not on the class list. Variant 3 was given to Student B.",
  });
  expect(json(...mark("--match", "bee=studentb")).marks).toMatchObject([
    { student: "Bee", listed_as: "Student B", points: 100 },
    { student: "Student A", variant: 1, verdict: "missing" },
  ]);
  expect(gridwright(...mark("--match", "Bee=Student Z")).stderr).toContain(
    "Student Z is not on the class list",
  );
});

test("a hand-in and a link of release 0.1 get the mark that it gave them", () => {
  const { link, hand_in, mark } = JSON.parse(readFileSync("tests/fixtures/classroom-v1.json", "utf8"))[8];
  const { marks } = json("mark", link, scratchFile("old.json", JSON.stringify(hand_in)), "--workers", "1");
  expect(marks).toMatchObject([mark]);
});
