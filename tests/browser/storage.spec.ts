import { readFileSync } from "node:fs";
import type { Page } from "@playwright/test";
import { button, corridor, enter, expect, headline, settled, test, visit } from "./page.ts";
import { downloadFrom, pickWith } from "./transfer.ts";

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

test("a study that is reopened has nothing to undo, and one with an error shows it", async ({ page }) => {
  await visit(page, "edit?case=garver");
  await enter(page, "Demand of bus 2", "251");
  await page.getByRole("radio", { name: /^Corridors/ }).check();
  await enter(page, "To bus of corridor 1-4", "9");
  await visit(page, "save");
  const file = await downloadFrom(button(page, "Study file"));

  await visit(page, "open?case=ieee24");
  await recent(page).getByRole("button").first().click();
  await expect(page.locator(".problems")).toContainText("bus 9");
  await expect(button(page, "Undo")).toBeDisabled();

  await visit(page, "open?case=ieee24");
  await pickWith(button(page, "Choose files"), { [file.name]: file.text });
  await expect(page.locator(".problems")).toContainText("bus 9");
  await visit(page, "edit");
  await expect(page.getByRole("textbox", { name: "Demand of bus 2", exact: true })).toHaveValue("251");
});

test("two copies of the site on one host keep their studies apart", async ({ page, context, baseURL }) => {
  await context.route(`${baseURL}copy/**`, async (route) =>
    route.fulfill({ response: await route.fetch({ url: route.request().url().replace("/copy/", "/") }) }),
  );
  await visit(page, "save?case=garver");
  await enter(page, "Name of the study", "Mine alone");
  await visit(page, "open");
  await expect(recent(page)).toHaveCount(1);
  await page.goto("./copy/#/open");
  await settled(page);
  await expect(recent(page)).toHaveCount(0);
  await expect(page.locator(".open-study")).not.toHaveText("Mine alone");
});

test("a database of version 1 opens whole", async ({ page }) => {
  await page.goto("./icon.svg");
  await page.evaluate(
    async (stores) => {
      const request = indexedDB.open("gridwright", 1);
      request.onupgradeneeded = () => {
        for (const [name, rows] of Object.entries(stores)) {
          const store = request.result.createObjectStore(name, name === "entries" ? { keyPath: "id" } : {});
          for (const [key, value] of rows) store.put(value, store.keyPath ? undefined : key);
        }
      };
      await new Promise((resolve) => (request.onsuccess = resolve));
      request.result.close();
    },
    JSON.parse(readFileSync("tests/browser/fixtures/database-v1.json", "utf8")),
  );
  const reopen = async (name: string): Promise<void> => {
    await visit(page, "open");
    await expect(recent(page)).toHaveCount(4);
    await button(page, new RegExp(`^${name}`)).click();
  };

  await reopen("Garver");
  await expect(headline(page)).toContainText("Build 4 circuits for 110 k$");
  await expect(page.getByText("Proven cheapest", { exact: true })).toBeVisible();
  await reopen("Edited since");
  await expect(page.locator(".callout.warning")).toContainText(
    /Search 1 is out of date.*110 k\$.*Outages: none →\s*to N-1/s,
  );
  await reopen("Cut off");
  await expect(headline(page)).toContainText("Build 4 circuits for 110 k$");
  await expect(page.getByText("The search was interrupted.")).toBeVisible();
  await reopen("With an error");
  await expect(page.locator(".problems")).toContainText("bus 9");
  await visit(page, "learn/connect-bus-6");
  await expect(corridor(page, "4-6")).toHaveAccessibleName(/1 new circuit/);

  // What is deleted is not brought over again.
  await visit(page, "open");
  await button(page, "Delete Cut off").click();
  await expect(recent(page)).toHaveCount(3);
  await page.reload();
  await settled(page);
  await expect(recent(page)).toHaveCount(3);
});

for (const [state, failure] of [
  ["blocked", { owner: "IDBFactory", method: "open", name: "SecurityError" }],
  ["full", { owner: "IDBObjectStore", method: "put", name: "QuotaExceededError" }],
] as const) {
  test(`when storage is ${state}, the page says so, and a file keeps the study and its runs`, async ({
    page,
    browser,
    baseURL,
  }) => {
    await page.addInitScript(({ owner, method, name }) => {
      globalThis[owner].prototype[method] = () => {
        throw new DOMException("Refused", name);
      };
    }, failure);
    await visit(page, "save?case=garver");
    await enter(page, "Name of the study", "Unsaved");
    await expect(page.getByRole("alert")).toContainText(`storage is ${state}`);
    await visit(page, "plan");
    await button(page, "Find a plan").click();
    await expect(headline(page)).toContainText("110 k$");
    const file = await downloadFrom(button(page, "Download the study"));

    const elsewhere = await browser.newPage({ baseURL });
    await visit(elsewhere, "open");
    await pickWith(button(elsewhere, "Choose files"), { [file.name]: file.text });
    await expect(headline(elsewhere)).toContainText("110 k$");
    await expect(elsewhere.locator(".open-study")).toHaveText("Unsaved");
    await elsewhere.close();
  });
}
