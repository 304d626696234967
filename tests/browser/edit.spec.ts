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

function useTool(page: Page, name: string): Promise<void> {
  return page.getByRole("radiogroup", { name: "Tool" }).getByRole("radio", { name }).check();
}

function field(page: Page, name: string): Locator {
  return page.getByRole("textbox", { name, exact: true });
}

test("a network is drawn from nothing, changed, taken back, and planned", async ({ page }) => {
  await visit(page, "edit");
  await button(page, "Start from nothing").click();
  await expect(page.locator(".disc")).toHaveCount(0);
  const spots = [
    { x: 150, y: 250 },
    { x: 400, y: 80 },
    { x: 650, y: 250 },
  ];
  for (const position of spots) await page.locator(".diagram").click({ position });
  await expect(page.locator(".disc")).toHaveCount(3);
  const click = async (...ids: number[]): Promise<void> => {
    for (const id of ids) await bus(page, id).locator(".disc").click({ force: true });
  };
  await useTool(page, "+ Line");
  await click(1, 2, 2, 3, 1, 3);
  await useTool(page, "+ Unit");
  await click(1, 1);
  await useTool(page, "+ Load");
  await click(3, 3, 3);
  // Equal reactances: the direct line takes two thirds of 150 MW.
  await expect(corridor(page, "1-3")).toHaveAccessibleName(/\b100(\.0)? MW/);

  await useTool(page, "Delete");
  await clickCorridor(page, "1-3");
  await expect(corridor(page, "1-2")).toHaveAccessibleName(/\b150(\.0)? MW/);
  await button(page, "Undo").click();
  await expect(corridor(page, "1-2")).toHaveAccessibleName(/\b50(\.0)? MW/);
  await button(page, "Redo").click();
  await expect(corridor(page, "1-3")).toHaveCount(0);

  await useTool(page, "Select");
  const place = async (): Promise<number> =>
    (await bus(page, 2).locator(".disc").boundingBox())?.x ?? Number.NaN;
  const before = await place();
  await bus(page, 2)
    .locator(".disc")
    .dragTo(page.locator(".diagram"), { targetPosition: { x: 300, y: 80 }, force: true });
  await expect.poll(place).toBeCloseTo(before - 100, -1);

  // Each of the two lines in series needs a second circuit, at 20 M$.
  await button(page, "Plan this network").click();
  await button(page, "Find a plan").click();
  await expect(headline(page)).toContainText("Build 2 circuits for 40 M$");
});

test("errors appear at the field, and an unsolvable edit is kept, explained and undone", async ({ page }) => {
  await visit(page, "edit?case=garver-ac");
  await enter(page, "Number of bus 2", "3");
  await expect(field(page, "Number of bus 2")).toHaveAccessibleDescription("There is already a bus 3.");
  await enter(page, "Number of bus 2", "20");
  await expect(corridor(page, "1-20")).toHaveCount(1);

  await enter(page, "Demand of bus 4", "90000");
  const verdict = page.locator(".callout.warning");
  await expect(verdict).toContainText("The diagram shows DC flows instead.");
  await expect(field(page, "Demand of bus 4")).toHaveValue("90000");
  await verdict.getByRole("button", { name: "Undo the last change" }).click();
  await expect(field(page, "Demand of bus 4")).toHaveValue("160");

  await page.getByRole("radio", { name: /^Corridors/ }).check();
  await enter(page, "To bus of corridor 1-4", "9");
  await expect(field(page, "To bus of corridor 1-9")).toHaveAccessibleDescription(/bus 9/);
  await expect(page.getByText("This study cannot run yet.")).toBeVisible();
  await button(page, "Delete corridor 1-9").click();
  await expect(page.getByText("This study cannot run yet.")).toBeHidden();

  await page.getByRole("radio", { name: /^Units/ }).check();
  await bus(page, 3).press("Enter");
  await settled(page);
  await expectAccessible(page);
  await enter(page, "Move it to bus", "4");
  await expect(bus(page, 4)).toHaveAccessibleName(/Demand 200 MW/);
  await expect(bus(page, 3)).not.toHaveAccessibleName(/Demand/);
  await button(page, "Delete this bus").click();
  await expect(page.getByRole("radiogroup", { name: "Table" })).toHaveText("Buses (5)Corridors (9)Units (2)");
});
