import type { Page } from "@playwright/test";
import { button, enter, expect, headline, test, visit } from "./page.ts";
import { downloadFrom } from "./transfer.ts";

function recent(page: Page) {
  return page.getByRole("list", { name: "Recent studies" }).getByRole("listitem");
}

test("a reload and a second tab lose nothing", async ({ page, context }) => {
  await visit(page, "edit?case=garver");
  await enter(page, "Name of the study", "First tab");
  await visit(page, "open");
  await expect(recent(page)).toHaveText([/First tab/]);

  const second = await context.newPage();
  await visit(second, "edit");
  await expect(second.locator(".open-study")).toHaveText("First tab");
  await enter(second, "Name of the study", "Second tab");
  await visit(second, "open");
  await expect(recent(second)).toHaveText([/Second tab/]);
  await second.close();

  await visit(page, "edit");
  await enter(page, "Demand of bus 2", "251");
  await page.reload();
  await expect(page.getByRole("textbox", { name: "Demand of bus 2", exact: true })).toHaveValue("251");
  await visit(page, "open");
  await expect(recent(page).first()).toContainText("First tab");

  await button(page, "Delete Second tab").click();
  await expect(recent(page).filter({ hasText: "Second tab" })).toHaveCount(0);
  await button(page, "Bring it back").click();
  await button(page, /^Second tab/).click();
  await expect(page.locator(".open-study")).toHaveText("Second tab");
});

test("the best plan of a running search outlives its tab", async ({ page, context }) => {
  await visit(page, "plan?case=garver");
  await page.getByRole("combobox", { name: "Method" }).selectOption("so");
  await page.locator("summary", { hasText: "Seed and effort" }).click();
  // No plan costs 1, so the search goes on.
  await enter(page, "Stop at a cost of", "1");
  await enter(page, "Time limit", "600");
  await button(page, "Find a plan").click();
  await visit(page, "open");
  await expect(recent(page)).toHaveText([/Its search had reached 110 k\$/]);
  await page.close();

  const next = await context.newPage();
  await visit(next);
  await expect(headline(next)).toContainText("Build 4 circuits for 110 k$");
});

for (const [state, failure] of [
  ["blocked", { owner: "IDBFactory", method: "open", name: "SecurityError" }],
  ["full", { owner: "IDBObjectStore", method: "put", name: "QuotaExceededError" }],
] as const) {
  test(`when storage is ${state}, the page says so and offers a download`, async ({ page }) => {
    await page.addInitScript(({ owner, method, name }) => {
      globalThis[owner].prototype[method] = () => {
        throw new DOMException("Refused", name);
      };
    }, failure);
    await visit(page, "save?case=garver");
    await enter(page, "Name of the study", "Unsaved");
    await expect(page.getByRole("alert")).toContainText(`storage is ${state}`);
    expect(JSON.parse((await downloadFrom(button(page, "Download the study"))).text).name).toBe("Unsaved");
  });
}
