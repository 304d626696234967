import {
  button,
  enter,
  expect,
  expectAccessible,
  headline,
  openStudy,
  settled,
  test,
  visit,
} from "./page.ts";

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
  await openStudy(page, { extends: "garver", operation, search: { prove: false, evaluations: 300 } });
  await visit(page, "plan");
  await page.locator(".view-header .primary").click();
  await page.getByRole("slider", { name: "Year" }).fill("2036");
  await expect(page.getByRole("heading", { name: "The grid at peak demand in stage 2" })).toBeVisible();
  await button(page, "Test on 20 fresh paths").click();
  await expect(page.getByText(/fails on \d+ of 20 fresh paths/)).toBeVisible();
  await settled(page);
  await expectAccessible(page);
});

test("the weights pick a compromise among four objectives at once", async ({ page }) => {
  await visit(page, "frontier?case=garver");
  await openStudy(page, {
    extends: "akbari-classroom",
    operation: { uncertainty: { scenarios: 1 } },
    search: { evaluations: 5 },
    frontier: { grid: 2, passes: 1, evaluations: 2, most_points: 8 },
  });
  await visit(page, "frontier");
  await button(page, "Trace the frontier").click();
  await expect(headline(page)).toContainText("in all 4 objectives");
  await expect(page.getByRole("img", { name: "Chart: Every objective at once" })).toBeVisible();
  await expect(page.getByRole("table", { name: "Grid of caps" }).locator("tbody tr")).toHaveCount(8);

  const payoff = page.getByRole("table", { name: "Payoff table" });
  const names = ["Investment", "Operating cost", "Shedding cost", "Loading factor"];
  for (const only of ["Investment", "Loading factor"]) {
    for (const name of names) await page.getByRole("slider", { name }).fill(name === only ? "1" : "0");
    await expect(payoff.getByRole("button", { name: only, exact: true })).toHaveAttribute(
      "aria-pressed",
      "true",
    );
  }
  await page.getByRole("combobox", { name: "Up" }).selectOption("Loading factor");
  await expect(page.getByRole("img", { name: "Chart: Loading factor against investment" })).toBeVisible();
  await expectAccessible(page);
});
