import { readFile } from "node:fs/promises";
import { button, enter, expect, expectAccessible, headline, settled, test, visit } from "./page.ts";

test("a constructive plan replays step by step, and its model downloads", async ({ page }) => {
  await visit(page, "plan?case=garver");
  await page.getByLabel("Method", { exact: true }).selectOption("constructive");
  await button(page, "Find a plan").click();
  await expect(page.getByRole("heading", { name: /^Step 1 of/ })).toBeVisible();
  await expect(page.getByText("The plan costs 0 k$ and fails")).toBeVisible();
  await button(page, "Next step").click();
  await expect(page.locator("p[aria-live]", { hasText: "Add a circuit on" })).toBeVisible();

  await page.getByText("For another solver").click();
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    button(page, "Download the LP file").click(),
  ]);
  expect(await readFile(await file.path(), "utf8")).toContain("Subject To");
});

test("a proof closes its bounds, and without HiGHS the plan stands unproven", async ({ page, context }) => {
  await context.route(/highs.*\.wasm/, (route) => route.abort());
  await visit(page, "plan?case=garver");
  await button(page, "Find a plan").click();
  await expect(page.getByText("HiGHS could not be loaded")).toBeVisible();
  await expect(headline(page)).toContainText("110 k$");
  await expect(page.getByText("Not proven cheapest")).toBeVisible();

  await context.unrouteAll();
  await button(page, "Find a plan").click();
  await expect(headline(page)).toContainText("No cheaper plan exists");
  await expect(page.getByRole("figure", { name: "Upper and lower bounds" })).toContainText("lines meet");
});

test("case VI shows the day and the losses", async ({ page }) => {
  await visit(page, "plan?case=beasley-garver-vi");
  await page.getByText("Seed and effort").click();
  await enter(page, "Plans a trial", "40");
  await button(page, "Find a secure plan").click();
  const day = page.getByRole("figure", { name: "The day's dispatch" });
  await day.getByLabel("Day", { exact: true }).selectOption({ label: "Summer weekday" });
  await day.getByRole("button", { name: "Show the figures as a table" }).click();
  // 98% of 760 MW.
  await expect(day.getByRole("row", { name: /Heavy load/ })).toContainText("744.8");
  await expect(page.getByRole("figure", { name: "Losses by line" })).toContainText("of demand");
  await settled(page);
  await expectAccessible(page);
});

test("a sweep lists a plan for each rate and lifetime", async ({ page }) => {
  await visit(page, "sweep?case=garver");
  await enter(page, "Discount rates", "10");
  await button(page, "Run the sweep").click();
  await expect(headline(page)).toContainText("One plan is the cheapest found at all 2");
  // 110 k$ over 30 years at 10%.
  await expect(page.getByRole("table", { name: "The plan at each point" })).toContainText("11.67");
});
