import { button, enter, expect, headline, settled, test, visit } from "./page.ts";
import { downloadFrom, pickWith } from "./transfer.ts";

test("a pasted history is fitted and reaches the study, and a bad one is refused at its row", async ({
  page,
}) => {
  await visit(page, "forecast?case=garver");
  const box = page.getByRole("textbox", { name: "Paste your own" });
  await box.fill("year,peak MW\n2020,80\n2021,90\n2022,100");
  await box.blur();
  await expect(headline(page)).toHaveText("The forecast for 2032 is 200 MW, 100% above 2022.");
  await expect(page.getByRole("table", { name: "Fit by method" }).getByRole("row")).toHaveCount(8);

  await box.fill("year,peak MW\n2020,80\n2022,90\n2023,100");
  await box.blur();
  await expect(page.getByRole("alert")).toContainText("line 3, column 1: The year 2021 is missing.");

  await button(page, "Use in the study").click();
  await expect(box).toBeFocused();
  await box.clear();

  await enter(page, "Target year", "2024");
  await expect(headline(page)).toContainText("120 MW");
  await button(page, "Use in the study").click();
  await page.goto("./#/plan");
  await expect(headline(page)).toContainText("of 912 MW");
});

test("days are chosen from hourly data", async ({ page }) => {
  await visit(page, "periods?case=garver");
  await expect(headline(page)).toContainText("One day of 24 periods");
  await page.getByRole("radio", { name: "My data" }).check();
  const rows = [50, 100, 50, 50].flatMap((level) => new Array(24).fill(level));
  const table = `hour,load\n${rows.map((load, hour) => `${hour + 1},${load}`).join("\n")}`;
  await pickWith(button(page, "Load hourly data"), { "year.csv": table });
  await expect(headline(page)).toContainText("2 days stand for the year, with mean load 63%");
  await expect(page.getByRole("img", { name: "Chart: Load duration curve" })).toBeVisible();
  await button(page, "Use in the study").click();
  await expect(page.getByText("This is what the study plans for.")).toBeVisible();
});

test("the full study plans for L1 and L2, and compares the methods", async ({ page }) => {
  await visit(page, "compare?case=garver");
  await enter(page, "Trials of each", "3");
  await enter(page, "Plans a trial", "300");
  await button(page, "Keep in the study").click();
  await page.goto("./#/full");
  await button(page, "Run the full study").click();
  // The proven optima are 180 and 252.
  await expect(headline(page)).toHaveText("The L2 plan costs 40% more than the L1 plan.");
  await expect(page.getByRole("row", { name: "Total (k$) 180.00 252.00" })).toBeVisible();
  await expect(page.getByText("The proven optimum is 110 k$.")).toBeVisible();
  await expect(page.getByRole("table", { name: "Rank tests" }).getByRole("row")).toHaveCount(7);
  await expect(page.getByRole("list", { name: "Key to the methods" })).toContainText("sca Sine Cosine");
  await settled(page);

  await page.getByText("Export the comparison").click();
  expect((await downloadFrom(button(page, "Table as LaTeX"))).text).toContain("so-sca-series & ");

  await page.getByRole("radio", { name: "L2" }).check();
  await button(page, "Watch the worst").click();
  await expect(page.getByRole("heading", { name: "Full study 1, L2: 252 k$", exact: true })).toBeVisible();
});
