import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { json, scratchFile } from "./gridwright.ts";

test("a report holds the plan, the assumptions, the version and the seed, and needs no other file", () => {
  const name = "</title><script>alert(1)</script>";
  const study = { extends: "garver", name, assumptions: ["<b>x</b>"], network: { buses: { 0: { name } } } };
  const out = scratchFile("report.html");
  const file = scratchFile("study.json", JSON.stringify(study));
  expect(json("report", file, "--seed", "7", "--out", out, "--workers", "1").code).toBe(0);

  const html = readFileSync(out, "utf8");
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect(html).toContain(`Made by Gridwright ${version}. Seed 7.`);
  expect(html).toContain("Build 4 circuits for 110 k$");
  expect(html).toContain("&lt;b>x&lt;/b>");
  expect(html.match(/class="disc/g)).toHaveLength(6);
  expect(html).not.toMatch(/<script|<b>|\b(src|href)=|@import|undefined|NaN/);
});

test("the report of a plan that fails says where, and the exit code says so too", () => {
  const out = scratchFile("report.html");
  expect(json("report", "garver", "--build", "4-6", "--out", out)).toMatchObject({
    code: 1,
    status: "violated",
  });
  expect(readFileSync(out, "utf8")).toContain("Where it fails");
});
