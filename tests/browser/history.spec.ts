import type { Locator, Page } from "@playwright/test";
import { holdEngine } from "./engine.ts";
import {
  bus,
  button,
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

function row(page: Page, table: string, name: string | RegExp): Locator {
  return page.getByRole("table", { name: table, exact: true }).getByRole("row", { name });
}

async function plan(page: Page, answer: string): Promise<void> {
  await button(page, /^Find a (secure )?plan$/).click();
  await expect(headline(page)).toContainText(answer);
}

const QUICK = { prove: false };

// Garver's proven optima are 3-5 4-6x3 at 110, and 2-3 2-6 3-5x2 4-6x3 at 180 under N-1.

test("runs are named, pinned, set side by side, deleted and saved", async ({ page }) => {
  await visit(page, "open");
  await openStudy(page, { extends: "garver", search: QUICK });
  await plan(page, "110 k$");
  await page.getByRole("radio", { name: "N-1" }).check();
  await plan(page, "180 k$");

  await visit(page, "history");
  await button(page, "Name Search 1").click();
  await enter(page, "Name of the run", "<b>Cheap</b>");
  await button(page, "Pin <b>Cheap</b>").click();
  const pinned = page.getByRole("list", { name: "Pinned" });
  await expect(pinned).toContainText(/<b>Cheap<\/b>.*110 k\$.*Outages: none/s);
  await expectAccessible(page);
  await page.reload();
  await pinned.getByText("Use this plan").click();
  await pinned.getByRole("button", { name: "Set beside another plan" }).click();

  await expect(headline(page)).toHaveText("B costs 70 k$ (63.6%) more than A.");
  await expect(row(page, "Inputs that differ", "Outages none N-1")).toBeVisible();
  await expect(row(page, "Equipment", "Circuits, 3-5 1 2 Differs")).toBeVisible();
  await expect(row(page, "Equipment", "Circuits, 4-6 3 3 Same")).toBeVisible();
  await expect(row(page, "Cost", "Total 110.00 180.00 70.00")).toBeVisible();
  await expect(page.locator(".network .side-a path")).toHaveCount(2);
  await expect(page.locator(".network .side-b path")).toHaveCount(4);
  await page.getByLabel("Judge both by the study as it is now").check();
  await expect(row(page, "Security", "Verdict Fails Passes")).toBeVisible();
  await expectAccessible(page);

  await visit(page, "history");
  await button(page, "Delete Search 2").click();
  await expect(headline(page)).toContainText("has 1 run.");
  await button(page, "Bring it back").click();
  await expect(headline(page)).toContainText("has 2 runs.");
  const file = await downloadFrom(button(page, "Save to a file"));
  await visit(page, "open");
  await pickWith(button(page, "Choose files"), { [file.name]: file.text });
  await expect(headline(page)).toContainText("180 k$");
  await visit(page, "history");
  await page.getByRole("link", { name: "<b>Cheap</b>" }).click();
  await expect(headline(page)).toContainText("Out of date: Build 4 circuits for 110 k$");
});

test("a good plan outlasts a stopped search, a moved bus and unrelated edits", async ({ page }) => {
  await visit(page, "open");
  await openStudy(page, { extends: "garver", search: QUICK });
  await plan(page, "110 k$");
  const release = await holdEngine(page);
  await button(page, "Find a plan").dblclick();
  await button(page, "Stop").click();
  await release();
  await expect(page.getByText("Search 2 was stopped.")).toBeVisible();
  await expect(page.locator(".run-line")).toContainText("Search 1");

  await visit(page, "edit");
  await bus(page, 2)
    .locator(".disc")
    .dragTo(page.locator(".diagram"), { targetPosition: { x: 300, y: 80 }, force: true });
  await enter(page, "Name of bus 2", "Harbour");
  await visit(page, "plan");
  await expect(headline(page)).toHaveText(/^Build 4 circuits for 110 k\$/);

  await visit(page, "edit");
  await enter(page, "Demand of bus 2", "251 MW");
  await enter(page, "Name of the study", "Renamed");
  await visit(page, "plan");
  await expect(page.locator(".differences li")).toHaveText([/Bus 2, demand: 240 MW →\s*to 251 MW/]);
  await button(page, "Take back this change").click();
  await expect(headline(page)).toHaveText(/^Build 4 circuits for 110 k\$/);
  await expect(page.locator(".open-study")).toHaveText("Renamed");
});

test("any plan is the subject of an analysis, a report and an export", async ({ page }) => {
  await visit(page, "open");
  await openStudy(page, { extends: "garver", criteria: { security: "circuit" }, search: QUICK });
  await plan(page, "180 k$");
  await visit(page, "flow");
  const shown = page.getByRole("combobox", { name: "Plan shown" }).locator("option:checked");
  await expect(shown).toHaveText("Search 1: 180 k$");
  await expect(page.getByRole("table", { name: "Circuits" })).toBeVisible();
  await expect(page.locator(".corridor.band-over")).toHaveCount(0);
  await page.getByRole("radio", { name: "Stored outputs" }).check();
  await expect(page.locator(".corridor.band-over").first()).toBeAttached();

  await visit(page, "hand");
  await corridor(page, "1-5").press("Enter");
  await visit(page, "save");
  await expect(shown).toHaveText("Your plan, built by hand");
  const report = () => downloadFrom(page.locator("main").getByRole("button", { name: "Printable report" }));
  expect((await report()).text).toMatch(/Plan shown: Your plan, built by hand.*Build 1 circuit for 20 k\$/s);
  const circuitsOn15 = async (): Promise<number | undefined> =>
    (await downloadFrom(button(page, "MATPOWER case"))).text
      .split("mpc.branch")[1]
      ?.split("];")[0]
      ?.match(/^\s*1\s+5\s/gm)?.length;
  expect(await circuitsOn15()).toBe(2);
  await page.getByRole("combobox", { name: "Plan shown" }).selectOption({ label: "Search 1: 180 k$" });
  expect((await report()).text).toContain("for 180 k$");
  expect(await circuitsOn15()).toBe(1);
});

test("a result stands under the assumptions that it was made with", async ({ page }) => {
  await visit(page, "open");
  await openStudy(page, { extends: "garver", assumptions: ["A mild winter."], search: QUICK });
  await plan(page, "110 k$");
  await unfold(page, "About this study");
  await page.getByRole("textbox", { name: "Assumptions, one to a line" }).fill("A hard winter.");
  await page.getByRole("radio", { name: "N-1" }).check();
  const assumed = page.locator(".assumptions");
  await expect(assumed).toContainText("A hard winter.");
  await button(page, "Show that result").click();
  await expect(assumed).toContainText("A mild winter.");
  await expect(assumed).not.toContainText("A hard winter.");
});

test("today's grid is checked with nothing built, though reactive sources are on offer", async ({ page }) => {
  await visit(page, "check?case=garver-ac");
  await expect(headline(page)).toContainText("Build nothing.");
});

test("what other views set stays theirs, and a plan built by hand blocks no search", async ({ page }) => {
  await visit(page, "frontier?case=garver");
  await page.getByRole("combobox", { name: "Objectives" }).selectOption("investment,operating-cost");
  await expect(page.getByRole("region", { name: "Settings of this view alone" })).toContainText(
    "Count the cost of generation",
  );
  await visit(page, "compare");
  await unfold(page, "Seed, time and goal");
  await enter(page, "Cost that counts as success", "500");
  for (const view of ["cascade", "hand"]) {
    await visit(page, view);
    await page.getByRole("radio", { name: "AC", exact: true }).check();
  }
  await visit(page, "plan");
  await plan(page, "Build 4 circuits for 110 k$. ");
  await expect(page.getByText("Proven cheapest", { exact: true })).toBeVisible();
  await expect(page.getByRole("radio", { name: "DC", exact: true })).toBeChecked();
  await page.reload();
  await visit(page, "cascade");
  await expect(page.getByRole("radio", { name: "AC", exact: true })).toBeChecked();

  await openStudy(page, { extends: "garver", plan: { storage: [{ bus: 2, count: 1 }] } });
  await plan(page, "110 k$");
});

test("a field is read with its unit, stops the run if it cannot be, and says when it has no effect", async ({
  page,
}) => {
  await visit(page, "plan?case=garver");
  await unfold(page, "Demand and dispatch");
  const demand = page.getByRole("textbox", { name: "Demand", exact: true });
  await demand.fill("3oo");
  await button(page, "Find a plan").click();
  await expect(demand).toBeFocused();
  await demand.fill("300%");
  await plan(page, "Demand is 2,280 MW");
  await expect(page.locator(".run-line")).toContainText("Search 1");

  await unfold(page, "Other limits");
  await enter(page, "Largest L-index", "0.4");
  await expect(page.getByRole("textbox", { name: "Largest L-index" })).toHaveAccessibleDescription(
    /needs AC physics/,
  );
});

test("costs say whether they are yearly or discounted, by stage and by item", async ({ page }) => {
  await visit(page, "open");
  await openStudy(page, { extends: "garver", economics: { annualise: { rate: 0.1 } } });
  await plan(page, "11.67 k$ a year");
  // The recovery factor for 30 years at 10% is 0.106079.
  await expect(row(page, "Cost by kind", "Kind Cost k$ a year")).toBeVisible();
  await expect(row(page, "What to build, and why", /3 circuits on 4-6 .* 90\.00 9\.55/)).toBeVisible();

  const stages = [
    { year: 2030, years: 2 },
    { year: 2032, years: 2 },
  ];
  const circuits = [
    { from: 3, to: 5, count: 1 },
    { from: 4, to: 6, count: 3, stage: 1 },
  ];
  await openStudy(
    page,
    { extends: "garver", operation: { stages, discount_rate: 0.25 }, plan: { circuits } },
    "Staged",
  );
  await visit(page, "check");
  // Two years at 25% leave 0.64.
  await expect(row(page, "Cost by stage", "Stage Undiscounted price k$ Discounted cost k$")).toBeVisible();
  await expect(row(page, "Cost by stage", "2, from year 2032 90.00 57.60")).toBeVisible();
  await expect(row(page, "Cost by stage", "Total 110.00 77.60")).toBeVisible();
  await settled(page);
});

test("growth does not compound, and a button uses what was just typed", async ({ page }) => {
  await visit(page, "open?case=garver");
  await openStudy(page, { extends: "garver", network: { corridors: { "*": { max_new: 0 } } } });
  await visit(page, "open");
  const growth = page.getByRole("textbox", { name: "Demand growth" });
  for (const text of ["50", "50"]) {
    await visit(page, "open");
    await growth.fill(text);
    await button(page, "Apply, and go to the planner").click();
    await expect(headline(page)).toContainText("1,140 MW");
  }

  await visit(page, "forecast?case=garver");
  await page.getByRole("textbox", { name: "Paste your own" }).fill("2020, 8,000\n2021, 9,000\n2022, 10,000");
  await button(page, "Use in the study").click();
  await expect(button(page, "Remove from the study")).toBeVisible();
  await expect(headline(page)).toContainText("The forecast for 2032 is 20,000");
  await visit(page, "plan");
  await expect(headline(page)).toContainText("of 1,520 MW");
});
