import type { Page } from "@playwright/test";
import { button, expect, expectAccessible, headline, settled, test, visit } from "./page.ts";

/** Goes to every view that the navigation offers. */
async function* everyView(page: Page): AsyncGenerator<string> {
  const links = (name: string) => page.getByRole("navigation", { name }).getByRole("link");
  for (const section of await links("Sections").all()) {
    await section.click();
    await expect(section).toHaveAttribute("aria-current", "true");
    for (const tab of await links("Views").all()) {
      await tab.click();
      await expect(tab).toHaveAttribute("aria-current", "page");
      await settled(page);
      yield await tab.innerText();
    }
  }
}

function overflow(page: Page): Promise<number> {
  return page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
}

/** Pairs of labels and buses, as drawn, that cover each other. */
function collisions(page: Page): Promise<string[]> {
  return page.locator(".network").evaluate((svg) => {
    const parts = [...svg.querySelectorAll(".label, .disc")].map((part) => ({
      part,
      box: part.getBoundingClientRect(),
    }));
    const depth = (a: DOMRect, b: DOMRect): number =>
      Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top);
    return parts.flatMap((a, index) =>
      parts
        .slice(index + 1)
        .flatMap((b) => (depth(a.box, b.box) > 2 ? `${a.part.outerHTML} and ${b.part.outerHTML}` : [])),
    );
  });
}

test("every view is accessible in both themes, fits a phone, and shows no raw field name", async ({
  page,
}) => {
  test.slow();
  await visit(page);
  const seen: string[] = [];
  for await (const view of everyView(page)) {
    seen.push(view);
    await expectAccessible(page);
    await expect(page.locator("main"), view).not.toContainText(
      /\b[a-z]+_(mw|pu|mvar|ms)\b|undefined|NaN|could not be shown/,
      { useInnerText: true },
    );
    await page.setViewportSize({ width: 390, height: 844 });
    await expect.poll(() => overflow(page), { message: view }).toBe(0);
    await page.setViewportSize({ width: 1280, height: 800 });
  }
  expect(seen).toEqual(expect.arrayContaining(["Find a plan", "Plan by hand", "Glossary"]));
});

test("on a phone, the open tab is in view even if it is the last of many", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await visit(page, "plan");
  const last = page.getByRole("navigation", { name: "Views" }).getByRole("link").last();
  await expect(last).not.toBeInViewport({ ratio: 0.99 });
  await page.goto(await last.evaluate((link) => link.href));
  await expect(last).toBeInViewport({ ratio: 0.99 });
});

test("no labels overlap on the cases of up to 24 buses", async ({ page }) => {
  for (const [name, buses] of [
    ["garver-ac", 6],
    ["ieee24-ac", 24],
    ["rts24", 24],
  ] as const) {
    await page.goto("about:blank");
    await visit(page, `plan?case=${name}`);
    for (const width of [390, 1280, 1920]) {
      await page.setViewportSize({ width, height: 900 });
      const frame = await page.locator(".diagram").evaluate((element) => element.clientWidth);
      await expect(page.locator(".network")).toHaveAttribute("width", `${frame}`);
      await expect(page.locator(".disc")).toHaveCount(buses);
      expect(await page.locator(".label").count()).toBeGreaterThan(width > 400 ? buses : 0);
      expect(await collisions(page), `${name} at ${width} px`).toEqual([]);
    }
  }
});

test("links, the back button and wrong addresses all lead somewhere", async ({ page }) => {
  await visit(page, "start");
  await page.locator('a[href="#/?case=ieee24"]').click();
  await expect(page).toHaveURL(/#\/plan\?case=ieee24$/);
  await page.getByRole("combobox", { name: "Network" }).selectOption("garver");
  await expect(page.locator(".disc")).toHaveCount(6);
  await page.goBack();
  await expect(page.locator(".disc")).toHaveCount(24);
  await page.goBack();
  await expect(headline(page)).toHaveText("Where should the next line go?");

  await visit(page, "hand?case=ieee24&security=corridor");
  await expect(page.getByRole("radio", { name: "Corridor" })).toBeChecked();
  await expect(page).toHaveURL(/\/some\/sub-path\/#\/hand$/);

  await visit(page, "plan?case=nowhere");
  await expect(page.getByRole("alert")).toContainText("nowhere");
  await expect(page.locator(".disc")).toHaveCount(24);
  await visit(page, "nothing");
  await expect(headline(page)).toHaveText("There is no such view");
});

test("terms explain themselves, the theme is remembered, and flows keep still if asked", async ({ page }) => {
  await visit(page);
  await button(page, "Explain: N-1 security").click();
  await expect(page.getByText("after the loss of any one circuit")).toBeVisible();
  await page.keyboard.press("Escape");
  await expect(page.getByText("after the loss of any one circuit")).toBeHidden();

  const moving = (): Promise<number> => page.evaluate(() => document.getAnimations().length);
  expect(await moving()).toBe(0);
  await button(page, "Let the flows move").click();
  await expect.poll(moving).toBeGreaterThan(0);

  await button(page, "Switch to the dark theme").click();
  await page.reload();
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(15, 19, 26)");
});

test("a browser that cannot run the engine is told why", async ({ page }) => {
  await page.addInitScript(() => Reflect.deleteProperty(globalThis, "WebAssembly"));
  await page.goto("./");
  await expect(page.getByRole("status")).toContainText("This browser has no WebAssembly");
});

test("the content security policy forbids another origin", async ({ page }) => {
  await visit(page);
  const policy = await page.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute("content");
  expect(policy).toContain("default-src 'self'");
  expect(policy).not.toMatch(/\*|https?:/);
  // A data address is not the page's own origin either, and asking for one needs no network.
  const outcome = (address: string): Promise<string> =>
    page.evaluate(
      (wanted) =>
        fetch(wanted).then(
          () => "fetched",
          () => "blocked",
        ),
      address,
    );
  expect(await outcome("data:text/plain,elsewhere")).toBe("blocked");
  expect(await outcome("./icon.svg")).toBe("fetched");
});
