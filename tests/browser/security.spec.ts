/** The figures are worked by hand in the fixture, and in the command line's tests of it. */

import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import {
  bus,
  button,
  clickCorridor,
  corridor,
  enter,
  expect,
  expectAccessible,
  headline,
  openStudy,
  settled,
  test,
  unfold,
  visit,
} from "./page.ts";
import { downloadFrom, pickWith } from "./transfer.ts";

const TRIANGLE = JSON.parse(readFileSync("tests/fixtures/secure-triangle.json", "utf8"));
const PLAN = { circuits: [{ from: 1, to: 3, count: 1 }] };

const rows = (page: Page, name: string) => page.getByRole("table", { name, exact: true }).locator("tbody tr");
const radio = (page: Page, name: string) => page.getByRole("radio", { name, exact: true });

async function open(page: Page, changes: object): Promise<void> {
  await visit(page, "plan");
  await openStudy(page, { ...TRIANGLE, ...changes }, TRIANGLE.name);
}

test("the contingency report and transfer capability set today's grid beside the planned one", async ({
  page,
}) => {
  await open(page, { plan: PLAN });
  await visit(page, "contingencies");
  await expect(headline(page)).toContainText("3 are secure");
  await radio(page, "Today").check();
  await expect(rows(page, "Contingencies")).toHaveText([
    /2-3FailsSecure1-383\.3125\.0/,
    /1-2CuredSecure1-383\.3125\.030\.0/,
    /1-3SecureSecure/,
  ]);
  await rows(page, "Contingencies").nth(1).click();
  await expect(corridor(page, "1-3")).toHaveAccessibleName(/83% → 125%/);
  await expect(bus(page, 2)).toHaveAccessibleName(/\+30 MW/);
  await expectAccessible(page);
  expect((await downloadFrom(button(page, "CSV"))).text).toContain("one circuit of 1-2,Cured,corridor 1-3");
  expect((await downloadFrom(button(page, "XLSX"))).text).toMatch(/^PK/);
  await button(page, "Keep in the history").click();
  await visit(page, "history");
  await page.getByRole("link", { name: "Contingency report 1" }).first().click();
  await expect(rows(page, "Contingencies")).toHaveCount(3);

  await visit(page, "transfer");
  await bus(page, 1).click();
  await bus(page, 3).click();
  await expect(headline(page)).toContainText("30.0 MW more, 180.0 MW in all");
  await expect(rows(page, "Transfer capability").nth(2)).toContainText("PlannedIntact150.0150.0300.0");
});

test("a list is made by clicks, and preventive security against it has a price", async ({ page }) => {
  await open(page, { criteria: {} });
  await visit(page, "contingency-list");
  await enter(page, "Name", "<b>Tower</b>");
  await clickCorridor(page, "1-2");
  await button(page, "New contingency").click();
  await bus(page, 2).click();
  await expect(rows(page, "Named contingencies")).toHaveText(["<b>Tower</b>1-2", "Contingency 2unit:2"]);
  await enter(page, "Elements", "unit:3");
  await expect(page.getByRole("alert").first()).toContainText("is not found");
  await button(page, "Remove this contingency").click();

  await visit(page, "opf");
  await unfold(page, "Further rules");
  await enter(page, "Redispatch", "0");
  await expect(headline(page)).toContainText("costs 2,100 $ an hour");
  await expect(page.locator(".stats")).toContainText(/Price of security\s*600/);
  await page.getByRole("checkbox", { name: "Survive the contingencies" }).uncheck();
  await expect(headline(page)).toContainText("costs 1,500 $ an hour");
});

test("a plan that pays for radial supply says so, and a utility's rules need none", async ({ page }) => {
  const corridors = [
    { from: 1, to: 3, x_pu: 0.1, rating_mva: 200, max_new: 1, cost: 10 },
    ...TRIANGLE.network.corridors.slice(0, 1).map((own: object) => ({ ...own, existing: 2 })),
  ];
  await open(page, { network: { ...TRIANGLE.network, corridors } });
  await button(page, "Find a secure plan").click();
  await expect(page.getByText("of this plan only keeps radial buses connected")).toContainText("10");

  await radio(page, "Utility").check();
  await unfold(page, "Further rules");
  await expect(page.getByRole("checkbox", { name: "Each unit" })).toBeChecked();
  await expect(radio(page, "May be lost")).toBeChecked();
  await button(page, "Find a secure plan").click();
  await expect(rows(page, "Load at risk")).toHaveText(["One circuit of 1-3150.03Cut off"]);
  // The loss of a unit has no corridor, and is not the intact grid.
  await expect(page.getByRole("heading", { name: "Outages: 4 of 4 survived" })).toBeVisible();
  await button(page, /^The unit at bus 1/).click();
  await expect(page.locator(".diagram").first()).toHaveAccessibleName(/the unit at bus 1/);
  await settled(page);
  await expectAccessible(page);

  // The preset has no level of none, so it is written out.
  await radio(page, "No outage").click();
  await expect(radio(page, "Textbook")).toBeChecked();
  await expect(page.getByRole("checkbox", { name: "Each unit" })).toBeChecked();
});

test("a list opens from a file and is saved again, and a file with an error adds nothing", async ({
  page,
}) => {
  await open(page, {});
  await visit(page, "contingency-list");
  const con = (bus: number): string =>
    `CONTINGENCY 'TOWER'\nOPEN BRANCH FROM BUS 1 TO BUS 2\nOPEN BRANCH FROM BUS 2 TO BUS ${bus}\nEND\nEND\n`;
  await pickWith(button(page, "Open a list"), { "bad.con": con(9) });
  await expect(page.locator(".notices")).toContainText(/bad\.con.*line 3/i);
  await expect(rows(page, "Named contingencies")).toHaveCount(0);
  await pickWith(button(page, "Open a list"), { "list.con": con(3) });
  await expect(rows(page, "Named contingencies")).toHaveText([/^TOWER1-2\S* 2-3/]);
  await pickWith(button(page, "Open a list"), {
    "again.csv": (await downloadFrom(button(page, "CSV"))).text,
  });
  await expect(page.locator(".notices")).toContainText("Added 0 contingencies");
});
