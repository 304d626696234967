import { button, enter, expect, expectAccessible, headline, settled, test, visit } from "./page.ts";

test("the power flow is drawn, and its outages are listed on request", async ({ page }) => {
  await visit(page, "flow?case=rts24");
  await expect(headline(page)).toContainText("serves 4275.0 MW");
  await page.getByLabel("Solve each outage as well", { exact: true }).check();
  await expect(page.getByRole("table", { name: "Outages" }).locator("tbody tr")).toHaveCount(34);
});

test("a flow that diverges says so and shows no voltages", async ({ page }) => {
  await visit(page, "flow?case=garver-ac");
  await expect(headline(page)).toContainText("diverged");
  await expect(page.getByRole("table", { name: "Buses" })).toHaveCount(0);
});

test("voltage stability shows both charts, and reactive limits shorten the margin", async ({ page }) => {
  await visit(page, "margin?case=rts24");
  await expect(page.getByRole("img", { name: /Chart: (PV curve|L-index)/ })).toHaveCount(2);
  await expect(page.locator(".diagram")).toContainText("weakest");
  const growth = async () => Number((await headline(page).innerText()).match(/by ([\d.]+)%/)?.[1]);
  const unlimited = await growth();
  await page.getByLabel("Hold units within their reactive limits").check();
  await expect.poll(growth).toBeLessThan(unlimited);
});

test("a cap on fault current names the buses that pass it", async ({ page }) => {
  await visit(page, "fault?case=garver");
  await enter(page, "Fault current cap", "6.5");
  await expect(page.locator(".view-header")).toContainText("passed at buses 1 and 3");
});

test("a staged plan under uncertainty has a timeline, and is tested on fresh paths", async ({ page }) => {
  await visit(page, "uncertainty?case=garver");
  await button(page, "Make demand uncertain").click();
  await expect(headline(page)).toContainText("6 scenarios");
  await enter(page, "Scenarios kept", "3");
  await expect(page.getByRole("table", { name: "Scenarios" }).locator("tbody tr")).toHaveCount(3);

  const stages = [
    { year: 2030, years: 5, demand_scale: 0.6 },
    { year: 2035, years: 5, cost_factor: 0.6 },
  ];
  const operation = { stages, uncertainty: { scenarios: 3, fresh_paths: 20 } };
  const study = JSON.stringify({ format: "gridwright-study", version: 1, extends: "garver", operation });
  await visit(page, "open");
  await page
    .locator("input[type=file]")
    .first()
    .setInputFiles({ name: "staged.json", mimeType: "application/json", buffer: Buffer.from(study) });
  await visit(page, "plan");
  await page.locator(".view-header .primary").click();
  await page.getByRole("slider", { name: "Year" }).fill("2036");
  await expect(page.getByRole("heading", { name: "The grid at peak demand in stage 2" })).toBeVisible();
  await button(page, "Test on 20 fresh paths").click();
  await expect(page.getByText(/fails on \d+ of 20 fresh paths/)).toBeVisible();
  await settled(page);
  await expectAccessible(page);
});
