/** Every kind of run, through a second tab, a change of study and a reload: while it goes on, and afterwards. */

import type { Locator, Page } from "@playwright/test";
import { holdEngine, useOneCore } from "./engine.ts";
import { button, expect, headline, openStudy, settled, test, visit } from "./page.ts";

function entries(page: Page): Locator {
  return page.locator(".run-list > li");
}

async function backTo(page: Page, name: string): Promise<void> {
  await visit(page, "open");
  await button(page, new RegExp(`^${name}`)).click();
  await expect(page.locator(".open-study")).toHaveText(name);
}

/** No plan costs 1, so a search goes on to its time limit. */
const ENDLESS = { extends: "garver", search: { method: "so", target: 1, time_limit_s: 600 } };
const LARGE = {
  extends: "ieee118",
  physics: "ac",
  criteria: { security: "circuit" },
  cascade: { triggers: "all-pairs" },
};
const LONG_DAY = {
  name: "",
  days_per_year: 365,
  periods: Array.from({ length: 96 }, (_, index) => ({ hours: 0.25, load: 1 - index / 500 })),
};

/** `reached` is its progress once it has found something, and `kept` what it then has to show. */
const LONG_RUNS = [
  {
    view: "plan",
    start: "Find a plan",
    study: ENDLESS,
    reached: "best 110 k$",
    kept: "Build 4 circuits for 110 k$",
  },
  {
    view: "frontier",
    start: "Trace the frontier",
    study: { extends: "garver", frontier: { passes: 100, evaluations: 2000 }, search: { time_limit_s: 600 } },
    reached: /frontier: [1-9]\d* of/,
    kept: "from 110 k$",
  },
  {
    view: "compare",
    start: "Compare",
    study: { extends: "garver", compare: { methods: ["so"], trials: 1000, evaluations: 20000 } },
    reached: /methods: [1-9]\d* of/,
    kept: "Snake Optimizer (so)",
  },
  { view: "sweep", start: "Run the sweep", study: ENDLESS, reached: "point 1 of 8", kept: "has a plan" },
  { view: "full", start: "Run the full study", study: ENDLESS, reached: "L1: best", kept: "L1: Build" },
  { view: "cascade", start: "Run every trigger", study: LARGE, reached: "cascades", kept: "cut short" },
  {
    view: "check",
    start: "Check in full",
    study: { ...LARGE, operation: { days: [LONG_DAY] } },
    reached: "in another tab",
    kept: "cut short",
  },
];

for (const { view, start, study, reached, kept } of LONG_RUNS) {
  test(`"${start}" goes on beside another tab and another study, and a reload keeps what it has`, async ({
    page,
    context,
  }) => {
    await useOneCore(context);
    await visit(page, "open");
    await openStudy(page, { ...study, command: "fault" });
    await visit(page, view);
    await button(page, start).click();
    await expect(button(page, "Stop")).toBeVisible();

    await page.goto(`./#/${view}?case=garver-ac`);
    await expect(button(page, "Running in another study")).toBeVisible();
    await expect(page.getByRole("progressbar")).toHaveCount(0);
    await visit(page, "history");
    await expect(headline(page)).toContainText("no runs yet");
    await button(page, "Running in another study").click();
    await expect(button(page, "Stop")).toBeVisible();

    const second = await context.newPage();
    await visit(second, "history");
    await expect(entries(second)).toContainText([reached]);
    await expect(entries(second)).toContainText(["in another tab"]);

    await page.goto("./#/history");
    await page.reload();
    for (const tab of [page, second]) {
      await expect(entries(tab)).toContainText(["Interrupted"]);
      await expect(entries(tab)).toContainText([kept]);
    }
    await button(page, "Carry on").click();
    await entries(second).first().getByRole("button", { name: "Stop" }).click();
    await expect(entries(page)).toContainText(["Stopped", "Interrupted"]);
  });
}

test("a test on fresh paths that a reload cuts off is kept, and so is one that finishes", async ({
  page,
}) => {
  const stages = [
    { year: 2030, years: 5, demand_scale: 0.6 },
    { year: 2035, years: 5 },
  ];
  const operation = { stages, uncertainty: { scenarios: 2, fresh_paths: 20 } };
  const [start, answer] = [button(page, "Test on 20 fresh paths"), /of 20 fresh paths/];
  await visit(page, "open");
  await openStudy(page, { extends: "garver", operation, search: { prove: false, evaluations: 300 } });
  await button(page, "Find a plan").click();
  await expect(start).toBeVisible();
  await settled(page);
  await holdEngine(page);
  await start.click();
  await expect.poll(() => page.evaluate(storedSummaries)).toHaveLength(2);

  await page.goto("./#/history");
  await page.reload();
  await expect(entries(page)).toContainText([/Fresh paths 1.*Interrupted/s, "Search 1"]);
  await visit(page, "plan");
  await start.click();
  await expect(page.getByText(answer)).toBeVisible();
  await page.reload();
  await expect(page.getByText(answer)).toBeVisible();
});

test("a search outlives its tab, and a report does not stop it", async ({ page, context }) => {
  await useOneCore(context);
  await visit(page, "open");
  await openStudy(page, ENDLESS);
  await button(page, "Find a plan").click();
  await visit(page, "save");
  await Promise.all([
    page.waitForEvent("download"),
    page.locator("main").getByRole("button", { name: "Printable report" }).click(),
  ]);
  await visit(page, "history");
  await expect(entries(page).last()).toContainText(/Search 1.*Running.*best 110 k\$/s);
  await expect
    .poll(() => page.evaluate(storedSummaries))
    .toContainEqual(expect.stringContaining("best 110 k$"));
  await page.close();

  const next = await context.newPage();
  await visit(next);
  await expect(headline(next)).toContainText("Build 4 circuits for 110 k$");
  await expect(next.getByText("Search 1 was interrupted when its tab closed.")).toBeVisible();
});

/** Runs in the page. */
async function storedSummaries(): Promise<string[]> {
  const answerOf = <Value>(request: IDBRequest<Value>): Promise<Value> =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await answerOf(indexedDB.open(`gridwright ${location.pathname}`));
  const runs = await answerOf(database.transaction("runs").objectStore("runs").getAll());
  database.close();
  return runs.map(({ summary }) => summary);
}

test("each finished run keeps its result through the others, a reload, a second tab and a change of study", async ({
  page,
  context,
}) => {
  await visit(page, "open");
  await openStudy(page, {
    extends: "garver",
    search: { prove: false },
    frontier: { grid: 2, passes: 1, evaluations: 40 },
    compare: { methods: ["so", "sca"], trials: 2, evaluations: 200 },
    sweep: { rates: [0.1], lifetimes: [{ circuit_years: 30, storage_years: 15 }] },
  });
  const answers: [view: string, start: string, answer: string | RegExp][] = [
    ["plan", "Find a plan", "Build 4 circuits for 110 k$"],
    ["frontier", "Trace the frontier", "As the cost rises from 110 k$"],
    ["compare", "Compare", /Snake Optimizer \(so\)|Sine Cosine \(sca\)/],
    ["sweep", "Run the sweep", "has a plan"],
    ["full", "Run the full study", "The L2 plan costs 40% more"],
  ];
  for (const [view, start, answer] of answers) {
    await visit(page, view);
    await button(page, start).click();
    await expect(page.locator(".run-line")).toBeVisible();
    await expect(headline(page)).toContainText(answer);
  }
  await visit(page, "cascade");
  await button(page, "Keep in the history").click();
  await visit(page, "check?plan=frontier-2");
  await button(page, "Keep in the history").click();

  const expectAll = async (tab: Page): Promise<void> => {
    await visit(tab, "history");
    await expect(entries(tab)).toHaveCount(7);
    for (const [title, answer] of [
      ["Check 1", /Build \d+ circuits/],
      ["Cascade risk 1", /trigger/],
    ] as const) {
      await tab.getByRole("link", { name: title }).click();
      await expect(headline(tab)).toContainText(answer);
      await tab.goBack();
    }
    for (const [view, , answer] of answers) {
      await tab.goto(`./#/${view}`);
      await expect(headline(tab)).toContainText(answer);
      await expect(tab.getByText(/out of date/i)).toHaveCount(0);
    }
    await settled(tab);
  };
  await expectAll(await context.newPage());
  await visit(page, "full?case=ieee24");
  await expect(page.locator(".run-line")).toHaveCount(0);
  await backTo(page, "Own study");
  await page.reload();
  await expectAll(page);

  await visit(page, "plan");
  await page.getByRole("radio", { name: "DC with losses" }).check();
  for (const [view] of answers) {
    await page.goto(`./#/${view}`);
    await expect(page.locator(".callout.warning").first()).toContainText(
      /is out of date.*Physics: DC →\s*to DC with losses/s,
    );
    if (view !== "plan") await expect(headline(page)).toContainText("Out of date:");
  }
});
