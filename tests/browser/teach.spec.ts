import { button, enter, expect, expectAccessible, headline, settled, test, visit } from "./page.ts";
import { downloadFrom, dropOn } from "./transfer.ts";

test("a study becomes an exercise with variants, a student hands in, and the batch is marked", async ({
  page,
}) => {
  await visit(page, "teach?case=garver");
  await button(page, "New from the open study").click();
  await enter(page, "Title", " ");
  await expect(page.getByRole("textbox", { name: "Title" })).toHaveAccessibleDescription(/needs a title/);
  await enter(page, "Title", "Week 3");
  await enter(page, "Variants", "3");
  await enter(page, "Loads change by up to", "2");
  await page.getByRole("textbox", { name: "Class list" }).fill("Student C\n=1+1\nStudent A");
  await page.keyboard.press("Tab");
  await settled(page);
  const links = (await downloadFrom(button(page, "A link for each student"))).text.trim().split("\r\n");
  expect(links.map((row) => row.split(",", 2).join())).toEqual([
    "Student,Variant",
    "Student C,1",
    "'=1+1,2",
    "Student A,3",
  ]);

  await page.goto(await page.getByRole("textbox", { name: "Link for the class" }).inputValue());
  await enter(page, "Your variant", "4");
  await expect(page.getByText("There is no variant 4.")).toBeVisible();
  await enter(page, "Your variant", "3");
  await expect(headline(page)).toHaveText("Week 3, variant 3");
  await expect(button(page, "Show the answer")).toBeHidden();
  // This variant's loads leave Garver's cheapest plan as it is.
  for (const name of ["3-5", "4-6", "4-6", "4-6"]) await button(page, `Add a circuit on ${name}`).click();
  await expect(page.getByRole("region", { name: "Live check" })).toContainText("Solved");
  await button(page, "Download the hand-in").click();
  await expect(page.getByRole("textbox", { name: "Your name" })).toHaveAccessibleDescription(
    /student's name/,
  );
  await page.getByRole("textbox", { name: "Your name" }).fill("Student A");
  const { text: good } = await downloadFrom(button(page, "Download the hand-in"));
  expect(good.length).toBeLessThan(1000);

  await visit(page, "teach");
  await page.reload();
  const changed = (fields: object): string => JSON.stringify({ ...JSON.parse(good), ...fields });
  await dropOn(page.locator(".drop-zone"), {
    "good.json": good,
    "boast.json": changed({ plan: {}, points: 100 }),
    "cut.json": good.slice(0, 90),
    "copied.json": changed({ student: "Student C" }),
    "other.json": changed({ exercise: "Week 2", fingerprint: "0" }),
  });
  await expect(page.getByRole("table", { name: "Marks" }).locator("tbody tr")).toHaveText([
    /Student A.*100.*Solved.*good\.json/,
    /Student A30Fails.*boast\.json/,
    /Not marked.*damaged.*cut\.json/,
    /Not marked.*Student C has variant 1/,
    /Not marked.*another exercise, "Week 2"/,
    /=1\+1.*No hand-in/,
  ]);
  const { text: marks } = await downloadFrom(button(page, "Marks as CSV"));
  expect(marks).toContain("Student A,3,100,Solved,110,110,good.json");
  await expectAccessible(page);
});
