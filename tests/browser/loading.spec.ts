import type { Page } from "@playwright/test";
import { button, enter, expect, headline, settled, test } from "./page.ts";

/** Opens the page while the engine is held back. The function returned lets the server answer. */
async function visitWithoutEngine(page: Page, route = ""): Promise<(status?: number) => void> {
  let release: (status?: number) => void = () => {};
  const released = new Promise<number | undefined>((resolve) => (release = resolve));
  await page.route("**/*.wasm", async (request) => {
    const status = await released;
    await (status ? request.fulfill({ status }) : request.continue());
  });
  await page.goto(`./${route}`, { waitUntil: "domcontentloaded" });
  return release;
}

test("the first diagram is drawn before the engine arrives, and an early edit is kept", async ({ page }) => {
  const release = await visitWithoutEngine(page);
  await expect(page.locator(".disc")).toHaveCount(6);
  await expect(headline(page)).toHaveText("Fetching the engine…");
  await expect(button(page, "Find a secure plan")).toBeDisabled();
  await page.getByText("Demand and dispatch").click();
  await enter(page, "Demand", "10");

  release();
  await settled(page);
  // A tenth of Garver's 760 MW.
  await expect(headline(page)).toContainText(" 76 MW");
  await expect(button(page, "Find a secure plan")).toBeEnabled();
});

test("an address that names another case waits for the engine", async ({ page }) => {
  const release = await visitWithoutEngine(page, "#/plan?case=ieee24");
  await expect(page.getByRole("status")).toHaveText("Starting the engine…");
  release();
  await expect(page.locator(".disc")).toHaveCount(24);
});

test("an engine that never comes is reported, and the grid is not blamed", async ({ page }) => {
  const release = await visitWithoutEngine(page);
  await expect(page.locator(".disc")).toHaveCount(6);
  release(404);
  await expect(page.getByRole("status")).toContainText("The engine could not be loaded (status 404).");
  await expect(headline(page)).toHaveText("Gridwright");
});
