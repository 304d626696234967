/** Tables as other tools and people write them. Each right answer is worked out by hand, or is the tool's own. */

import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { check, convert, flow, load, periods } from "../../dist/node/library.js";
import { gridwright, json, scratchFile } from "./gridwright.ts";

const fixture = (name) => fileURLToPath(new URL(`../fixtures/tables/${name}`, import.meta.url));
const inDc = (name) => load(fixture(name), { physics: "dc" });
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

describe("a DC flow", () => {
  test.each([
    ["pypsa-transformer-base", [300, 100]],
    ["comma", [80.125]],
    ["semicolon", [80]],
    ["names", [80]],
    ["mixed-bus-names", [50, 50, 50]],
    ["dot-target.xlsx", [80.5]],
    ["escape.xlsx", [80.5]],
  ])("of %s carries %j MW", async (name, carried) => {
    const { branches } = await flow(await inDc(name));
    expect(branches.map((branch) => branch.p_from_mw)).toEqual(near(carried, 6));
  });

  test.each([
    ["pypsa-ohms", -0.244],
    ["percent.xlsx", -4.584],
  ])("of %s puts its second bus at %d degrees", async (name, angle) => {
    expect((await flow(await inDc(name))).buses[1].va_deg).toBeCloseTo(angle, 3);
  });
});

test.each([
  ["pandapower-workbook.xlsx", [1, 0.9846, 0.962]],
  ["idle-unit-set-point", [1.05, 0.9729]],
  ["matpower-tables-base10.xlsx", [1, 0.9572, 0.9221]],
])("the AC flow of %s gives %j p.u.", async (name, voltages) => {
  const { buses } = await flow(await load(fixture(name)));
  expect(buses.map((bus) => bus.vm_pu)).toEqual(near(voltages, 4));
});

test.each([
  ["pypsa-p-max-pu", 3600],
  ["matpower-tables-gencost", 7200],
])("the least cost of %s is %d $/h", (name, cost) => {
  expect(json("opf", fixture(name), "--physics", "dc").cost).toBeCloseTo(cost, 4);
});

test.each([
  ["pypsa-load-series", 110],
  ["dc-branch-rating", 150],
  ["hash", 0],
])("a check of %s is %d MW short", async (name, short) => {
  const { status, violations } = await check(await inDc(name));
  expect(status).toBe(short > 0 ? "violated" : "feasible");
  expect(Math.max(0, ...violations.map((violation) => violation.amount))).toBeCloseTo(short, 4);
});

test.each([
  ["formula.xlsx", /sheet Buses, line 3, column 2: .* has no stored result/],
  ["error-wrong-file", /new_branch\.csv, line 2/],
  ["study-with-comment.txt", /line 1: .*no comments.*exported 2015-07-04/],
])("%s is refused at its place", async (name, words) => {
  await expect(load(fixture(name))).rejects.toThrow(words);
});

test("a blank count and an unknown kind are explained", () => {
  const assumed = json("convert", fixture("blank-existing.xlsx")).report.assumed.join("\n");
  expect(assumed).toMatch(/A blank "existing" is taken as one standing circuit/);
  expect(assumed).toMatch(/"solar", is taken as thermal/);
});

test("a row of dashes is a row of units", () => {
  expect(gridwright("forecast", fixture("forecast-dash-units.csv"))).toMatchObject({ code: 0, stderr: "" });
});

test("the columns of an hourly file are listed, and the one chosen is taken", async () => {
  const file = fixture("hourly-column-name.csv");
  await expect(periods(file)).rejects.toThrow(/Day-ahead Total Load Forecast.*Actual Total Load/);
  const { days } = json("periods", file, "--days", "2", "--load-column", "actual");
  const [first, second] = days.find((day) => day.name.includes("1")).periods;
  expect(second.load / first.load).toBeCloseTo(627 / 659, 3);
});

describe("an export with a plan built", () => {
  test.each([
    ["pypsa", "folder"],
    ["pypsa", "network.zip"],
    ["pandapower", "network.json"],
  ])("to %s as %s opens with its circuits and its flows", async (format, name) => {
    const [path, build] = [scratchFile(name), "2-6x4 3-5 4-6x2"];
    const study = ["--physics", "dc", "--dispatch", "fixed", "--build", build];
    expect(gridwright("convert", "garver", path, "--to", format, ...study).code).toBe(0);
    const angles = async (source, settings) =>
      (await flow(await load(source, settings))).buses.map((bus) => bus.va_deg);
    const expected = await angles("garver", { physics: "dc", dispatch: "fixed", build });
    expect(await angles(path, { physics: "dc" })).toEqual(near(expected, 6));
  });

  test.each(["pypsa-zip", "xlsx"])("as %s keeps every hour", async (format) => {
    const study = await inDc("pypsa-load-series");
    const [{ content }] = (await convert(study, format, { demandGrowth: 50 })).files;
    const { buses, profiles } = (await load(Buffer.from(content, "base64"))).network;
    expect(profiles[buses[1].profile].map((share) => share * buses[1].pd_mw)).toEqual(
      near([180, 390, 270], 9),
    );
  });

  test("to a format without profiles is the peak, and says so", async () => {
    const { files, notes } = await convert(await inDc("pypsa-load-series"), "pandapower");
    expect(notes.join()).toContain("This is hour 2");
    expect((await load(Buffer.from(files[0].content))).network.buses[1].pd_mw).toBeCloseTo(260, 9);
  });

  test("is not mixed with another network's tables", () => {
    const folder = scratchFile("folder");
    mkdirSync(folder);
    writeFileSync(join(folder, "links.csv"), "name\n");
    expect(gridwright("convert", "garver", folder, "--to", "pypsa").stderr).toContain("links.csv is no part");
  });
});

test.each(["flow", "opf", "check", "plan", "fault", "margin", "cascade", "contingencies", "convert"])(
  "%s says that PyPSA's storage stands idle",
  (command) => {
    const folder = scratchFile("stored");
    cpSync(fixture("pypsa-p-max-pu"), folder, { recursive: true });
    const [, bus] = readFileSync(join(folder, "buses.csv"), "utf8").split("\n");
    writeFileSync(join(folder, "storage_units.csv"), `name,bus,p_nom\nbattery,${bus.split(",")[0]},5\n`);
    const flags = command === "contingencies" ? ["--security", "circuit"] : [];
    const { stdout, stderr } = gridwright(command, folder, ...flags);
    expect(stdout + stderr).toMatch(/stands\s+idle\s+in\s+a\s+dispatch:\s+battery/);
    expect(JSON.stringify(json(command, folder, ...flags))).toContain("stands idle in a dispatch: battery");
  },
);
