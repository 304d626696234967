import { readFileSync } from "node:fs";
import { bus, corridor, expect, expectAccessible, headline, settled, test, visit } from "./page.ts";
import { dropOn } from "./transfer.ts";

test("prices, limits and rent are shown with a plan and without, as worked by hand", async ({ page }) => {
  await visit(page, "open");
  await dropOn(page.locator(".drop-zone"), {
    "triangle.json": readFileSync("tests/fixtures/congested-triangle.json", "utf8"),
  });
  await expect(page.locator(".open-study")).toContainText("Congested triangle");
  await visit(page, "opf");
  const rows = (name: string) => page.getByRole("table", { name }).locator("tbody tr");
  await expect(headline(page)).toHaveText(
    "The dispatch costs 1,500 $ an hour, and the price is 10.00 $/MWh.",
  );
  await expect(page.getByText("The plan saves 1,200 $ an hour")).toBeVisible();
  await expect(rows("With and without the plan").nth(3)).toHaveText("Congestion rent, $/h4,8000−4,800");

  await page.getByRole("radio", { name: "Without", exact: true }).check();
  await expect(bus(page, 3)).toHaveAccessibleName(/50\.00 \$\/MWh/);
  await expect(corridor(page, "1-3")).toHaveAccessibleName(/At limit/);
  await expect(rows("Nodal prices")).toHaveText(["110.0010.000.0", "230.0010.000.0", "350.0010.00150.0"]);
  await expect(rows("Outputs")).toHaveText([/^Unit at 190\.0/, /^Unit at 260\.0/]);
  await expect(rows("Binding limits")).toHaveText(["Rating of 1-380 MW3,200"]);
  await rows("Binding limits").click();
  await expect(page.locator(".beacon-note")).toContainText("Corridor 1-3");
  await expectAccessible(page);

  await page.getByRole("radio", { name: "AC", exact: true }).check();
  await settled(page);
  await expect(rows("Binding limits").first()).toContainText("Rating of 1-380 MVA");
});

test("a grid that cannot serve its load shows no prices, and says what breaks", async ({ page }) => {
  await visit(page, "opf?case=garver");
  await expect(headline(page)).toContainText("No dispatch was found");
  await expect(page.getByRole("table", { name: "What the nearest dispatch breaks" })).toContainText("sheds");
  await expect(page.locator(".bus.shade")).toHaveCount(0);
});
