/** Lists of contingencies, from the file to the verdict. Two lines of 300 MVA feed 50 MW through a breaker. */

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { check, load, readContingencies, writeContingencies } from "../../dist/node/library.js";
import { gridwright, json, scratchFile } from "./gridwright.ts";

const GRID = fileURLToPath(new URL("../fixtures/raw/breaker-v35.raw", import.meta.url));
const opening = (...ids) =>
  `CONTINGENCY 'TOWER'\n${ids.map((id) => ` OPEN BRANCH FROM BUS 1 TO BUS 2 CIRCUIT ${id}\n`).join("")}END\nEND\n`;

test.each([
  ["one.con", opening(2), "feasible"],
  ["both.con", opening(1, 2), "violated"],
  ["both.csv", "name,elements\nTower,1-2x2\n", "violated"],
  ["breaker.m", "function chgtab = breaker\nchgtab = [1 0 CT_TBRCH 3 BR_STATUS CT_REP 0];\n", "violated"],
])("%s decides a check", async (name, text, status) => {
  const contingencyList = scratchFile(name, text);
  expect((await check(await load(GRID), { physics: "dc", contingencyList })).status).toBe(status);
});

test("the flag serves check and opf, and an element that is not found is an error that names its line", () => {
  const list = scratchFile("both.con", opening(1, 2));
  expect(json("check", GRID, "--physics", "dc", "--contingency-list", list).status).toBe("violated");
  expect(json("opf", GRID, "--physics", "dc", "--contingency-list", list).status).toBe("infeasible");
  const wrong = scratchFile("wrong.con", opening(1, 3));
  const { code, stderr } = gridwright("plan", GRID, "--contingency-list", wrong);
  expect([code, stderr]).toEqual([2, expect.stringContaining(`${wrong}, line 3: There is no circuit "3"`)]);
});

test("a list is written as CSV, which reads back the same", async () => {
  const [list, out] = [scratchFile("both.con", opening(1, 2)), scratchFile("list.csv")];
  json("convert", GRID, out, "--to", "contingencies", "--contingency-list", list);
  expect(readFileSync(out, "utf8")).toBe("name,elements\nTOWER,1-2 1-2\n");
  const { contingencies } = await readContingencies(await load(GRID), readFileSync(out));
  expect(contingencies).toEqual([{ name: "TOWER", elements: ["1-2", "1-2"] }]);
  expect(await writeContingencies(contingencies)).toBe(readFileSync(out, "utf8"));
});
