import type { Locator, Page } from "@playwright/test";
import {
  bus,
  button,
  clickCorridor,
  corridor,
  enter,
  expect,
  expectAccessible,
  headline,
  settled,
  test,
  visit,
} from "./page.ts";

const trip = (page: Page): Locator => page.getByRole("textbox", { name: "Lines to trip" });
const caption = (page: Page): Locator => page.locator(".caption");

/** Clicks the last mark of a chart, once the chart has noticed the pointer. */
async function pickLast(page: Page, chart: string, mark: string): Promise<void> {
  const figure = page.getByRole("figure", { name: chart });
  await figure.locator(mark).last().hover({ force: true });
  await expect(figure.locator("[aria-label=tip] text")).toBeVisible();
  await page.mouse.down();
  await page.mouse.up();
}

test("clicked lines start a cascade, which can be stepped and scrubbed", async ({ page }) => {
  await visit(page, "cascade?case=garver");
  await expect(headline(page)).toHaveText("Click any lines to trip them");
  await expect(page.getByText("short of generation before any trigger")).toBeVisible();

  await expect(page.getByText("No operator steps in")).toBeVisible();

  await clickCorridor(page, "1-4");
  await clickCorridor(page, "2-4");
  await expect(trip(page)).toHaveValue("1-4,2-4");
  await expect(caption(page)).toContainText("The trigger opens 1-4 and 2-4.");
  await expect(bus(page, 4)).toHaveClass(/dark/);

  await button(page, "Step back").click();
  await expect(caption(page)).toContainText("The intact grid serves 390 MW");
  await expect(bus(page, 4)).not.toHaveClass(/dark/);
  await page.getByRole("slider", { name: "Step of the cascade" }).press("End");
  await expect(caption(page)).toContainText(/cascade ends/);

  await clickCorridor(page, "1-4");
  await expect(trip(page)).toHaveValue("2-4");
  await enter(page, "Lines to trip", "2-9");
  await expect(page.getByRole("alert")).toContainText("there is no line 2-9");
  await expect(corridor(page, "1-4")).toBeVisible();
});

test("a plan's worst cascade plays, pauses, and stands beside another plan", async ({ page }) => {
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await visit(page, "cascade?case=garver");
  await button(page, "Find a plan first").click();
  await expect(page.getByRole("heading", { name: "Search 1: 110 k$", exact: true })).toBeVisible();
  await settled(page);

  // Time moves only when the test moves it, so a slow machine cannot miss the first step.
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(3_600_000);
  await button(page, "Play the worst cascade").click();
  await expect(async () => {
    await page.clock.runFor(20);
    await expect(caption(page)).toContainText("Step 1 of", { timeout: 500 });
  }).toPass({ intervals: [0] });
  await expect(page.locator(".corridor.flashing").first()).toBeAttached();
  await button(page, "Pause").click();
  await page.clock.runFor(200);
  await page.clock.fastForward(6000);
  await expect(caption(page)).toContainText("Step 1 of");
  await button(page, "Play").click();
  await expect(async () => {
    await page.clock.fastForward(3000);
    await expect(button(page, "Replay")).toBeVisible({ timeout: 100 });
  }).toPass({ intervals: [0] });
  await page.clock.resume();

  await page.getByRole("combobox", { name: "Side by side with" }).selectOption("none");
  await expect(headline(page)).toContainText("The same trigger loses");
  await expect(caption(page)).toHaveCount(2);
});

test("a histogram bar replays its cascades", async ({ page }) => {
  await visit(page, "cascade?case=ieee24");
  await pickLast(page, "Blackouts by size", "[aria-label=rect] > *");
  const rows = page.getByRole("table", { name: /^Cascades: / }).getByRole("button", { pressed: true });
  await expect(rows).toHaveText(await trip(page).inputValue());
  await expect(caption(page)).toContainText("The trigger opens");
  await expectAccessible(page);
});

test("a frontier point loads its plan", async ({ page }) => {
  await visit(page, "frontier?case=garver");
  await page.getByText("Effort").click();
  await enter(page, "Plans tried for each cap", "60");
  await button(page, "Trace the frontier").click();
  await expect(headline(page)).toContainText("As the cost rises from 110 k$", { timeout: 60_000 });
  await settled(page);

  const plans = await page.getByRole("table", { name: "Plans on the frontier" }).locator("tbody tr").count();
  await pickLast(page, "Worst blackout against cost", "[aria-label=dot] circle");
  await expect(page.getByRole("heading", { name: `Plan ${plans},` })).toBeVisible();
  await page.getByText(`Use plan ${plans}`).click();
  await button(page, "Change it by hand").click();
  await expect(page.locator(".strand.new").first()).toBeAttached();
});
