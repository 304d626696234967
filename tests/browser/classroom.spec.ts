/** A term's work: marks and class lists over reloads and tabs, and what release 0.1 left behind. */

import { readFileSync } from "node:fs";
import type { Locator, Page } from "@playwright/test";
import { button, corridor, enter, expect, expectAccessible, headline, settled, test, visit } from "./page.ts";
import { downloadFrom, dropOn } from "./transfer.ts";

/** "Week 3", with three variants, and Student B's hand-in for the second, which earns 90.91. */
const OLD = JSON.parse(readFileSync("tests/fixtures/classroom-v1.json", "utf8"))[8];

/** Writes drafts as release 0.1 did, before the page has first run. */
async function storeAsRelease(page: Page, drafts: Record<string, unknown>): Promise<void> {
  await page.goto("./icon.svg");
  await page.evaluate(async (drafts) => {
    const opening = indexedDB.open("gridwright", 1);
    opening.onupgradeneeded = () => {
      opening.result.createObjectStore("entries", { keyPath: "id" });
      opening.result.createObjectStore("work");
      const store = opening.result.createObjectStore("drafts");
      for (const [name, draft] of Object.entries(drafts)) store.put(draft, name);
    };
    await new Promise((opened) => opening.addEventListener("success", opened));
    opening.result.close();
  }, drafts);
}

const classList = (page: Page): Locator => page.getByRole("textbox", { name: "Class list" });
const marks = (page: Page): Locator => page.getByRole("table", { name: "Marks" }).locator("tbody tr");

async function retype(page: Page, names: string): Promise<void> {
  await classList(page).fill(names);
  await classList(page).blur();
}

function handIn(page: Page, name: string, changes: object): Promise<void> {
  return dropOn(page.locator(".drop-zone"), { [name]: JSON.stringify({ ...OLD.hand_in, ...changes }) });
}

test("marks and the class last and merge, across tabs, and no variant moves", async ({ page, context }) => {
  await storeAsRelease(page, {
    "assignment 1": { id: 1, exercise: OLD.stored, classList: "Student A\nStudent B\nStudent C" },
  });
  await visit(page, "teach");
  const other = await context.newPage();
  await visit(other, "teach");

  await retype(page, "Student C\nStudent B");
  await expect(classList(other)).toHaveValue("Student B\nStudent C");
  await enter(other, "Title", "Week three");
  await retype(other, "Student D\nStudent B\nStudent C");
  await expect(page.getByRole("textbox", { name: "Variants" })).toHaveValue("4");

  await handIn(page, "b.json", { student: " STUDENT  b" });
  await expect(marks(other)).toHaveText([/^Student B290\.91Works/, /^Student C3.*No hand-in/, /^Student D4/]);
  await handIn(other, "late.json", { student: "Bee", plan: {} });
  await expect(marks(page).nth(1)).toContainText("Bee is not on the class list");
  await page.getByLabel("Who is Bee?").selectOption("Student B, variant 2");
  await expect(marks(other).nth(1)).toContainText("Handed in as Bee");
  await other.close();

  await page.reload();
  await handIn(page, "b.json", { student: " STUDENT  b" });
  await expect(page.getByText("1 file was here already.")).toBeVisible();
  await expect(marks(page)).toHaveText([
    /90\.91.*also handed in late/,
    /^Student B20Fails/,
    /Student C/,
    /Student D/,
  ]);
  await settled(page);
  await expectAccessible(page);

  await retype(page, "Student B\nStudent See\nStudent D");
  await button(page, "They are one student").click();
  expect((await downloadFrom(button(page, "Class as CSV"))).text.trim().split("\r\n").slice(1)).toEqual([
    "Student B,2,Bee",
    "Student See,3,Student C",
    "Student D,4,",
  ]);

  await page.locator("summary", { hasText: "Marking" }).click();
  await enter(page, "Full mark", "10");
  await expect(marks(page).first()).toContainText("The exercise has changed since it was marked.");
  await button(page, "Mark now").click();
  await expect(marks(page).first()).toContainText("9.09");
});

test("a link followed again finds the student's work: old work too, and under a newer link", async ({
  page,
}) => {
  const check = page.getByRole("region", { name: "Live check" });
  const work = { plan: OLD.hand_in.plan, student: "Student B", hintsShown: 0, runs: [], solved: false };
  await storeAsRelease(page, { [`exercise 2 ${OLD.link.split("=")[1]}`]: work });
  await page.setViewportSize({ width: 390, height: 844 });
  await page.goto(`./${OLD.link}`);
  await enter(page, "Your variant", "2");
  await expect(check).toContainText("130 k$");
  await button(page, "Remove a circuit on 3-5").click();
  await expect(check).toContainText("Solved");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await visit(page, "teach");
  await enter(page, "Link to an exercise", OLD.link);
  await enter(page, "Title", "Week 3, corrected");
  await settled(page);
  await page.goto(await page.getByRole("textbox", { name: "Link for the class" }).inputValue());
  await expect(headline(page)).toHaveText("Week 3, corrected, variant 2");
  await expect(check).toContainText("Solved");
  await visit(page, "learn");
  await expect(page.locator(".exercises li").first()).toContainText(/Solved.*Week 3, corrected.*Variant 2/);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true });

  test("an exercise is solved by thumb, with its diagram and its verdict in sight", async ({ page }) => {
    await visit(page, "learn/connect-bus-6");
    const dock = page.getByRole("region", { name: "Quick controls" });
    await page.locator(".diagram").scrollIntoViewIfNeeded();
    const box = await corridor(page, "4-6").boundingBox();
    // Wide of the line, as a finger is.
    await page.touchscreen.tap(box.x + box.width / 2, box.y + box.height / 2 + 16);
    await expect(dock.getByLabel("Where to build").locator(":checked")).toHaveText("4-6, 30 k$ each");
    await expect(page.locator(".diagram-tip")).toHaveCount(0);
    const add = dock.getByRole("button", { name: /^Add/ });
    await add.tap();
    await add.tap();
    await dock.getByLabel("Where to build").selectOption("3-5, 20 k$ each");
    await add.tap();
    await expect(dock).toContainText(/Solved.*110 k\$/);
    await expect(corridor(page, "4-6")).toBeInViewport();
    await expectAccessible(page);
  });
});
