import type { Locator, Page } from "@playwright/test";
import { button, expect, expectAccessible, headline, settled, test, visit } from "./page.ts";

/** A plan is reached by steps from the one before: `+2-6` adds a circuit, and `-storage 2` removes a unit. */
interface Walk {
  title: string;
  wrong: string[];
  /** What the check says of the wrong plan. */
  because: RegExp;
  right: string[];
  cost: string;
}

const WALKS: Walk[] = [
  {
    title: "Connect bus 6",
    wrong: ["+4-6", "+4-6", "+4-6"],
    because: /90 k\$/,
    right: ["+3-5"],
    cost: "110 k$",
  },
  {
    title: "A new line that makes things worse",
    wrong: ["+2-3"],
    because: /86 MW/,
    right: ["-2-3", "+1-4"],
    cost: "45 M$",
  },
  {
    title: "Survive any one outage",
    wrong: ["+2-6"],
    because: /140 k\$/,
    right: ["+2-3", "+3-5"],
    cost: "180 k$",
  },
  {
    title: "No time to redispatch",
    wrong: [],
    because: /130 k\$/,
    right: ["+3-5"],
    cost: "150 k$",
  },
  {
    title: "A DC plan that fails in AC",
    wrong: ["+3-5"],
    because: /130 k\$/,
    right: ["-4-6", "+2-6", "+2-6"],
    cost: "160 k$",
  },
  {
    title: "Stop a cascade on a budget",
    wrong: ["+2-6"],
    because: /30 k\$/,
    right: ["-2-6", "+2-3", "+3-5"],
    cost: "40 k$",
  },
  {
    title: "Storage in place of a line",
    wrong: ["+storage 3", "+storage 3"],
    because: /18 M\$/,
    right: ["+storage 3"],
    cost: "27 M$",
  },
  {
    title: "Keep the fault current down",
    wrong: ["+1-2"],
    because: /15\.\d+ p\.u\./,
    right: ["-1-2", "+1-4"],
    cost: "35 M$",
  },
  {
    title: "One run proves nothing",
    wrong: ["+6-10", "+7-8", "+7-8", "+10-12"],
    because: /98 M\$/,
    right: ["+14-16"],
    cost: "152 M$",
  },
];

function liveCheck(page: Page): Locator {
  return page.getByRole("region", { name: "Live check" });
}

async function take(page: Page, steps: string[]): Promise<void> {
  for (const step of steps) {
    const place = step.slice(1);
    const noun = place.startsWith("storage") ? place.replace(" ", " unit at bus ") : `circuit on ${place}`;
    await page.getByLabel(`${step[0] === "+" ? "Add" : "Remove"} a ${noun}`, { exact: true }).click();
  }
}

test("each exercise fails with a wrong plan, and is solved with the right one", async ({ page }) => {
  test.slow();
  await visit(page, "learn");
  await expect(page.locator(".exercises li")).toHaveCount(WALKS.length);
  await page.getByRole("link", { name: WALKS[0].title }).click();
  const explanation = page.getByRole("heading", { name: "Worked explanation" });
  for (const { title, wrong, because, right, cost } of WALKS) {
    await test.step(title, async () => {
      await expect(headline(page)).toHaveText(title);
      await take(page, wrong);
      await expect(liveCheck(page)).toContainText(because);
      await expect(liveCheck(page)).toContainText(/Does not work yet.*earn 0 of 100/);
      await expect(explanation).toBeHidden();
      await take(page, right);
      await expect(liveCheck(page)).toContainText(/Solved.*earn 100 of 100/);
      await expect(liveCheck(page)).toContainText(cost);
      await expect(explanation).toBeVisible();
      await page.getByRole("link", { name: /^(Next: |All exercises)/ }).click();
    });
  }
  await expect(page.locator(".exercises .badge")).toHaveText(WALKS.map(() => "Solved"));
});

test("hints come in turn, work outlives a reload, and a shown answer is not a solved one", async ({
  page,
}) => {
  await visit(page, "learn/connect-bus-6");
  await button(page, "Show a hint").click();
  await take(page, ["+4-6"]);
  await expect(liveCheck(page)).toContainText("30 k$");
  await page.reload();
  await expect(page.locator(".hints li")).toHaveText([/at least 760 − 510 = 250 MW/]);
  await expect(liveCheck(page)).toContainText("30 k$");

  await button(page, "Show the answer").click();
  await expect(liveCheck(page)).toContainText(/Answer shown.*110 k\$/);
  await page.reload();
  await expect(liveCheck(page)).toContainText(/Answer shown.*110 k\$/);
  await button(page, "Start again").click();
  await take(page, ["+4-6"]);
  await button(page, "Show the answer").click();
  await take(page, ["+3-5"]);
  // 50 + 50 × (2 − 130 / 110)
  await expect(liveCheck(page)).toContainText(/costs too much.*20 k\$ less.*earn 90\.9/);
  await page.keyboard.press("Control+z");
  await expect(liveCheck(page)).toContainText("110 k$");
  await button(page, "Undo").click();
  await expect(liveCheck(page)).toContainText("for 30 k$");
  await button(page, "Redo").click();
  await expect(liveCheck(page)).toContainText("110 k$");
  await settled(page);
  await expectAccessible(page);
  await visit(page, "learn");
  await expect(page.locator(".exercises .badge")).toHaveText(["Started"]);

  await visit(page, "learn/one-run");
  await button(page, "Run once").click();
  const said = await page.getByText(/^One run says/).innerText();
  await button(page, /^Use the plan of seed/).click();
  await expect(liveCheck(page)).toContainText(`for ${/\d+ M\$/.exec(said)}. It runs within every limit.`);

  await visit(page, "learn/shared?exercise=cut-short");
  await expect(headline(page)).toHaveText("This exercise cannot be opened");
});
