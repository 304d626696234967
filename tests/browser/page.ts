/** What the browser tests share. Import `test` from here: it fails on any page error, foreign request or breach of policy. */

import AxeBuilder from "@axe-core/playwright";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import { dropOn } from "./transfer.ts";

export { expect };

export const test = base.extend({
  page: async ({ page, baseURL }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.stack ?? error.message));
    await page.addInitScript(() =>
      addEventListener("securitypolicyviolation", ({ violatedDirective, blockedURI }) => {
        // The test of the policy itself asks for this.
        if (blockedURI !== "data")
          throw new Error(`The policy's ${violatedDirective} blocked ${blockedURI}.`);
      }),
    );
    page.on("request", (request) => {
      const address = request.url();
      if (address.startsWith("http") && !address.startsWith(baseURL ?? ""))
        faults.push(`Requested ${address}`);
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

/** Waits until every part of the view has been fetched, and nothing is being solved for it. */
export async function settled(page: Page): Promise<void> {
  await expect(page.locator("main.view h1").first()).toBeVisible();
  await expect(page.locator("[data-loading], [aria-busy=true]")).toHaveCount(0);
}

/** Goes to a route such as `plan?case=ieee24`. */
export async function visit(page: Page, route = ""): Promise<void> {
  await page.goto(route ? `./#/${route}` : "./");
  await settled(page);
}

export function headline(page: Page): Locator {
  return page.getByRole("heading", { level: 1 });
}

export function button(page: Page, name: string | RegExp): Locator {
  return page.getByRole("button", { name, exact: true });
}

/** Types into a field and commits it. */
export async function enter(page: Page, label: string, text: string): Promise<void> {
  const field = page.getByRole("textbox", { name: label, exact: true });
  await field.fill(text);
  await field.press("Enter");
}

/** A corridor of the first diagram, by a name such as `2-6`. Its label says what it carries. */
export function corridor(page: Page, name: string): Locator {
  return page.locator(`.corridor[aria-label^="Corridor ${name}."]`).first();
}

export function bus(page: Page, id: number): Locator {
  return page.locator(`.bus[data-bus="${id}"]`).first();
}

/** Clicks a corridor with the mouse, at a point where nothing else covers it. */
export async function clickCorridor(
  page: Page,
  name: string,
  mouseButton: "left" | "right" = "left",
): Promise<void> {
  await page.locator(".diagram").first().scrollIntoViewIfNeeded();
  const point = await corridor(page, name).evaluate((group) => {
    const path = group.querySelector("path");
    const points = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8].map((share) => {
      const along = path?.getPointAtLength(share * path.getTotalLength());
      const { x, y } = DOMPoint.fromPoint(along).matrixTransform(path?.getScreenCTM() ?? undefined);
      return { x, y };
    });
    const indexAt = (x: number, y: number): string | null | undefined =>
      document.elementFromPoint(x, y)?.closest("[data-corridor]")?.getAttribute("data-corridor");
    return points.find(({ x, y }) => indexAt(x, y) === group.getAttribute("data-corridor"));
  });
  if (!point) throw new Error(`Corridor ${name} is covered along its whole length.`);
  await page.mouse.click(point.x, point.y, { button: mouseButton });
}

/** Runs axe on the page as it stands, in both themes. */
export async function expectAccessible(page: Page): Promise<void> {
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ["violations"] });
    // A theme changes nothing but colours.
    const { violations } = await (colorScheme === "dark" ? axe.withRules("color-contrast") : axe).analyze();
    const serious = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
      );
    expect(serious, `${page.url()} in the ${colorScheme} theme`).toEqual([]);
  }
}

export async function unfold(page: Page, title: string): Promise<void> {
  await page.locator("summary", { hasText: title }).first().click();
}

/** Drops a study file with these fields on the page, which opens it in the view of its command. */
export async function openStudy(page: Page, fields: object, name = "Own study"): Promise<void> {
  const text = JSON.stringify({ format: "gridwright-study", version: 1, name, ...fields });
  await dropOn(page.locator("main.view"), { "own.json": text });
  await expect(page.locator(".open-study")).toHaveText(name);
}
