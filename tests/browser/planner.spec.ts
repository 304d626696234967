import {
  bus,
  button,
  corridor,
  enter,
  expect,
  expectAccessible,
  headline,
  settled,
  test,
  unfold,
  visit,
} from "./page.ts";

test("one button turns Garver's grid into a checked N-1 plan", async ({ page }) => {
  await visit(page);
  await expect(headline(page)).toHaveText(/leaves \d+ of 760 MW unserved/);
  await expect(page.getByText("Bus 6 has 610 MW of generation but no circuit yet.")).toBeVisible();
  await expect(page.locator(".strand.candidate")).toHaveCount(9);

  await button(page, "Find a secure plan").click();
  // The reference plan is 2-6x2 3-5x2 4-6x2 with 44 MVAr, at 173.47.
  await expect(headline(page)).toHaveText(
    "Build 6 circuits and 44 MVAr for 173.5 k$. It survives all 8 outages.",
  );
  await expect(page.locator(".strand.new")).toHaveCount(6);
  await expect(page.getByRole("row", { name: /^Circuits 160\.00/ })).toBeVisible();
  await expect(
    page.getByRole("img", { name: "Chart: Best cost so far" }).locator("circle").first(),
  ).toBeVisible();

  await button(page, /^4-6 \d+%$/).click();
  await expect(page.getByRole("heading", { name: "The plan with one circuit of 4-6 out" })).toBeVisible();
  await expect(corridor(page, "4-6")).toHaveAccessibleName(/2 new circuits\. 1 circuit out/);

  await page.getByRole("row", { name: /2 circuits on 3-5.*sheds/ }).click();
  await expect(page.getByRole("heading", { name: /^Without one circuit at 3-5/ })).toBeVisible();
  await expect(page.locator(".strand.new")).not.toHaveCount(6);
  await settled(page);
  await expectAccessible(page);
});

test("choosing IEEE 24 keeps the outages, and it is planned under AC too", async ({ page }) => {
  await visit(page);
  await page.getByRole("combobox", { name: "Network" }).selectOption("ieee24-ac");
  await expect(headline(page)).toContainText("of 8,550 MW unserved");
  await expect(page.getByRole("radio", { name: "N-1" })).toBeChecked();

  await page.getByRole("radio", { name: "No outage" }).check();
  await button(page, "Find a plan").click();
  await expect(page.getByText("Checked in full", { exact: true })).toBeVisible();
  await expect(headline(page)).toHaveText(/^Build \d+ circuits and [\d,]+ MVAr for [\d.]+ M\$/);
  await expect(page.locator(".disc")).toHaveCount(24);
  await expect(page.locator(".corridor.band-over, .bus.alarm")).toHaveCount(0);
});

test("a DC plan is proven, and goes stale when the study changes", async ({ page }) => {
  await visit(page, "plan?case=garver");
  await button(page, "Find a plan").click();
  await expect(headline(page)).toContainText("Build 4 circuits for 110 k$");
  await expect(page.getByText("Proven cheapest", { exact: true })).toBeVisible();

  await page.getByRole("radio", { name: "N-1" }).check();
  await expect(page.getByText("Search 1 is out of date.")).toBeVisible();
  await expect(page).not.toHaveURL(/case=/);
  await button(page, "Undo").click();
  await expect(headline(page)).toContainText("110 k$");
});

test("Stop keeps the best plan so far", async ({ page }) => {
  await visit(page, "plan?case=garver");
  await page.getByRole("combobox", { name: "Method" }).selectOption("so");
  await unfold(page, "Seed and effort");
  // No plan costs 1, so the search would run to its time limit.
  await enter(page, "Stop at a cost of", "1");
  await enter(page, "Time limit", "600");
  await button(page, "Find a plan").click();
  await expect(page.getByRole("heading", { name: "The best plan so far" })).toBeVisible();
  await expect(
    page.getByRole("img", { name: "Chart: Best cost so far" }).locator("circle").first(),
  ).toBeVisible();
  await button(page, "Stop").click();
  await expect(headline(page)).toContainText(/^Build \d+ circuits/);
  await expect(page.getByText("You stopped the search.")).toBeVisible();
});

test("errors appear at their field, and an impossible study says why", async ({ page }) => {
  await visit(page, "plan?case=garver-ac");
  await page.getByRole("combobox", { name: "Method" }).selectOption("exact");
  await expect(page.getByRole("combobox", { name: "Method" })).toHaveAccessibleDescription(
    /AC physics is not linear/,
  );
  await button(page, "Find a plan").click();
  await expect(page.getByRole("combobox", { name: "Method" })).toBeFocused();
  await button(page, "Undo the last change").click();

  await unfold(page, "Demand and dispatch");
  const demand = page.getByRole("textbox", { name: "Demand", exact: true });
  await enter(page, "Demand", "12x");
  await expect(demand).toHaveAccessibleDescription('"12x" is not a number.');
  await enter(page, "Demand", "-5");
  await expect(demand).toHaveAccessibleDescription(/must be above 0/);
  await enter(page, "Demand", "300");
  await button(page, "Find a plan").click();
  await expect(headline(page)).toContainText("No plan can work. Demand is 2,280 MW");
});

test("every optional setting starts from values that the engine accepts", async ({ page }) => {
  await visit(page, "plan?case=garver");
  const form = page.getByRole("region", { name: "The study" });
  for (const title of [
    "Days and",
    "Stages",
    "Reactive",
    "Series",
    "Storage",
    "Generating",
    "Fault",
    "Other limits",
    "What counts",
  ]) {
    await form.locator("summary", { hasText: title }).first().click();
  }
  for (const noun of ["day", "stage", "stage", "type", "site"]) await button(page, `Add a ${noun}`).click();
  for (const name of [
    "Offer reactive",
    "Offer storage",
    "Offer limiters",
    "One voltage range",
    "Annualise",
  ]) {
    await form.getByRole("checkbox", { name }).check();
  }
  await enter(page, "Discount rate", "200");
  await expect(page.getByText("This study cannot run yet.").locator("~ p")).toHaveText([/discount rate/]);
  await expectAccessible(page);
});

test("the diagram zooms, and answers to the keyboard", async ({ page }) => {
  await visit(page);
  const left = async (id: number): Promise<number> => (await bus(page, id).boundingBox())?.x ?? Number.NaN;
  const span = async (): Promise<number> => (await left(2)) - (await left(5));
  const fitted = await span();
  await page.getByRole("application").focus();
  await page.keyboard.press("ArrowRight");
  await expect(corridor(page, "1-2")).toBeFocused();
  await expect(page.locator(".diagram-tip")).toContainText("Corridor 1-2");
  await button(page, "Zoom out").click();
  await expect.poll(span).toBeLessThan(fitted * 0.7);
  await page.getByRole("application").press("0");
  await expect.poll(span).toBeCloseTo(fitted, 0);

  await button(page, "Show the figures as a table").click();
  await expect(page.getByRole("table", { name: "Buses" }).getByRole("row")).toHaveCount(7);
});
