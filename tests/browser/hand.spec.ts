import {
  button,
  clickCorridor,
  corridor,
  expect,
  expectAccessible,
  headline,
  settled,
  test,
  visit,
} from "./page.ts";

test("a plan made by clicks is checked at once, and set beside the best", async ({ page }) => {
  await visit(page, "hand?case=garver");
  await clickCorridor(page, "4-6");
  await expect(headline(page)).toHaveText("Your plan is not enough yet.");
  await expect(corridor(page, "4-6")).toHaveAccessibleName(/1 new circuit\..*towards bus 4/);

  await clickCorridor(page, "4-6");
  await button(page, "Add a circuit on 4-6").click();
  await corridor(page, "3-5").press("Enter");
  await corridor(page, "3-5").press("Enter");
  await expect(page.getByText("Build 5 circuits for 130 k$.")).toBeVisible();
  await expect(headline(page)).toHaveText("Your plan works.");

  // The proven optimum is 3-5 4-6x3, at 110.
  await button(page, "Show me the best").click();
  await expect(
    page.getByText("Your plan costs 20 k$ (18.2%) more than the cheapest possible, at 110 k$."),
  ).toBeVisible();
  await settled(page);
  await expectAccessible(page);

  await page
    .getByRole("application", { name: /^The plan/ })
    .locator('[aria-label^="Corridor 3-5."]')
    .press("Delete");
  await expect(page.getByText("Your plan matches the cheapest possible")).toBeVisible();
  await button(page, "Hide the best").click();
  await clickCorridor(page, "4-6", "right");
  await expect(headline(page)).toHaveText("Your plan is not enough yet.");
  await page.keyboard.press("Control+z");
  await expect(headline(page)).toHaveText("Your plan works.");
});

test("reactive sources that are sized for the student do not count as a plan", async ({ page }) => {
  await visit(page, "hand?case=ieee24-ac");
  await expect(headline(page)).toHaveText("This grid needs your help.");
});
