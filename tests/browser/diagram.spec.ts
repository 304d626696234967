import type { Page } from "@playwright/test";
import { twoLevels } from "../page/grids.ts";
import { bus, button, corridor, expect, expectAccessible, settled, test, visit } from "./page.ts";
import { downloadFrom, dropOn } from "./transfer.ts";

async function openGrid(page: Page): Promise<void> {
  await visit(page, "open");
  await dropOn(page.locator(".drop-zone"), { "grid.json": JSON.stringify(twoLevels()) });
  await expect(page.locator(".open-study")).toContainText("Two levels");
  await visit(page, "flow");
}

test("a large grid shows its backbone and its trouble, and flies to a search or a row", async ({ page }) => {
  await openGrid(page);
  const [legend, note] = [page.getByRole("list", { name: "Legend" }), page.locator(".beacon-note")];
  await expect(legend).toContainText(/500 kV115 kV \(zoom in\).*Overloaded/);
  await expect(page.locator(".network .lines")).toHaveClass([/level-0/, /over/]);

  const finder = page.getByRole("combobox", { name: "Find a bus or corridor" });
  await finder.fill("town 20/7");
  await expect(page.getByRole("listbox").getByRole("option").first()).toHaveText(
    "Bus 1577 Town 20/7, 115 kV",
  );
  await expectAccessible(page);
  await finder.press("Enter");
  await expect(bus(page, 1577)).toBeInViewport();
  await expect(note).toContainText("Bus 1577, Town 20/7");
  await expect(legend).not.toContainText("zoom in");

  await page.emulateMedia({ reducedMotion: "no-preference" });
  await finder.fill("1003-1002");
  await page.getByRole("option", { name: "Corridor 1002-1003" }).click();
  await expect(corridor(page, "1002-1003")).toHaveClass(/band-over/);

  await page.getByRole("table", { name: "Buses" }).getByRole("button", { name: "36", exact: true }).click();
  await expect(bus(page, 36)).toBeInViewport();
  await button(page, "Clear the mark").click();
  await expect(page.locator(".beacon")).toHaveCount(0);
});

test("a saved chart leaves out the tip that the pointer has pinned", async ({ page }) => {
  await visit(page, "fault?case=ieee24");
  const figure = page.locator("figure", { has: page.locator(".chart") });
  const save = async (): Promise<string> => {
    await figure.locator("summary").click();
    return (await downloadFrom(figure.getByRole("button", { name: /SVG/ }))).text;
  };
  const plain = await save();
  await figure.locator(".chart rect").last().hover();
  await expect(figure.locator('[aria-label="tip"] text')).toBeVisible();
  await page.mouse.down();
  await page.mouse.up();
  expect(await save()).toBe(plain);
  await expect(figure.locator('[aria-label="tip"] text')).toBeVisible();
  await settled(page);
});
