import { json } from "../cli/gridwright.ts";
import { button, enter, expect, expectAccessible, headline, settled, test, visit } from "./page.ts";
import { downloadFrom, dropOn, paste, pickWith } from "./transfer.ts";

/** One line of 100 MVA feeds 80 MW, and bus 3 hangs on nothing. */
const CASE = `function mpc = feeder
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 0  0  0 0 1 1 0 230 1 1.1 0.9;
  2 1 80 10 0 0 1 1 0 230 1 1.1 0.9;
  3 1 0  0  0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [1 80 0 200 -200 1 100 1 300 0];
mpc.branch = [1 2 0.01 0.1 0 100 0 0 0 0 1 -360 360];
mpc.bus_name = {'<b>x</b>'; '=1+1'; 'Far'};
`;

test("an operating case is dropped, reported on, made a study, planned and exported", async ({ page }) => {
  await visit(page);
  await dropOn(page.locator("main"), { "feeder.m": CASE });
  await expect(headline(page)).toHaveText("feeder.m was read as a MATPOWER case.");
  await expect(page.locator(".callout.warning")).toContainText(/Looks wrong.*island/);
  await enter(page, "Demand growth", "50");
  await enter(page, "Fixed part", "7");
  await expect(page.getByText("Demand grows by 50%")).toBeVisible();
  await settled(page);
  await expectAccessible(page);
  await button(page, "Apply, and go to the planner").click();
  await button(page, "Find a plan").click();
  // 120 MW needs a second circuit, at 7 + 100 × 0.1 p.u. + 0.02 × 100 MVA.
  await expect(headline(page)).toContainText("Build 1 circuit for 19 M$");

  await visit(page, "save");
  await enter(page, "Name of the study", "<i>Feeder</i>");
  const matpower = await downloadFrom(button(page, "MATPOWER case"));
  expect(matpower.text.match(/^\s*1\s+2\s+0\.01\s+0\.1\s/gm)?.length).toBeGreaterThanOrEqual(2);
  const report = await downloadFrom(page.locator("main").getByRole("button", { name: "Printable report" }));
  expect(report.text).toMatch(
    /Gridwright \d+\.\d+\.\d+\. Seed 1\..*Build 1 circuit for 19 M\$.*Demand grows by 50%/s,
  );
  expect(report.text).not.toMatch(/<[bi]>|<script|\b(src|href)=/);
  const workbook = await downloadFrom(button(page, "Workbook"));
  const saved = await downloadFrom(button(page, "Study and result"));

  await visit(page, "open");
  await pickWith(button(page, "Choose files"), { [workbook.name]: workbook.bytes });
  await expect(headline(page)).toContainText("was read as tables.");
  await pickWith(button(page, "Choose files"), { [saved.name]: saved.text });
  await expect(headline(page)).toContainText("Build 1 circuit for 19 M$");
  await expect(page.locator(".open-study")).toHaveText("<i>Feeder</i>");

  const edited = JSON.parse(saved.text);
  edited.operation.demand_scale = 3;
  await dropOn(page.locator("main"), { "edited.json": JSON.stringify(edited) });
  await expect(page.getByRole("alert")).toContainText("does not hold for its study");
});

test("a failed import names its place and leaves the study alone, and figures export", async ({ page }) => {
  await visit(page, "open?case=garver");
  await paste(page, CASE.replace("80 10", "8o 10"));
  await expect(page.getByRole("alert")).toContainText("line 6");
  await paste(page, JSON.stringify({ format: "gridwright-study", version: 99 }));
  await expect(page.getByRole("alert")).toContainText("newer Gridwright");
  await expect(page.locator(".open-study")).toContainText("Garver");
  await paste(page, CASE);
  await expect(headline(page)).toHaveText("The pasted text was read as a MATPOWER case.");
  await settled(page);

  const figure = async (format: string): ReturnType<typeof downloadFrom> => {
    await page.locator("main .menu summary").first().click();
    return downloadFrom(button(page, format));
  };
  expect((await figure("Picture (SVG)")).text).toMatch(/^<svg xmlns=(?!.*<b>)/s);
  expect((await figure("Picture (PNG)")).bytes.toString("latin1", 1, 4)).toBe("PNG");
  expect((await figure("Table (CSV)")).text).not.toMatch(/(^|,)=/m);
});

test("a link gives the same plan on the page and on the command line", async ({ page }) => {
  await visit(page, "edit?case=garver");
  await enter(page, "Demand of bus 5", "310");
  await visit(page, "save");
  const link = await page.getByRole("textbox", { name: "Link to this study" }).inputValue();

  await visit(page, "plan?case=garver-ac");
  await page.goto(link.slice(0, -20));
  await expect(page.getByRole("alert")).toContainText("The link is damaged or cut short.");
  await expect(page.locator(".open-study")).toContainText("AC");

  await page.goto("about:blank");
  await page.goto(link);
  await expect(headline(page)).toContainText("830 MW");
  await button(page, "Find a plan").click();
  const answer = json("run", link, "--workers", "1");
  await expect(headline(page)).toHaveText(answer.summary);
  await visit(page, "save");
  const { result } = JSON.parse((await downloadFrom(button(page, "Study and result"))).text);
  expect([result.plan, result.evaluations]).toEqual([answer.plan, answer.evaluations]);
});

test("PyPSA's tables open together, and go back out as PyPSA and pandapower", async ({ page }) => {
  await visit(page);
  await dropOn(page.locator("main"), {
    "buses.csv": "name,v_nom\nwest,220\ncity,220\n",
    "lines.csv": "name,bus0,bus1,x,s_nom\nw,west,city,48.4,150\n",
    "generators.csv": "name,bus,p_nom,ramp_limit_up\ng,west,500,0.1\n",
    "loads.csv": "name,bus,p_set\nl,city,80\n",
    "storage_units.csv": "name,bus,p_nom\nbattery,city,5\n",
  });
  await expect(headline(page)).toHaveText("A set of 5 tables was read as a network of PyPSA.");
  await expect(page.locator("main")).toContainText("not used: ramp_limit_up");
  await expect(page.locator("main")).toContainText("stands idle in a dispatch: battery");
  await visit(page, "flow");
  await expect(page.locator("main")).toContainText("stands idle in a dispatch: battery");
  await visit(page, "save");
  expect((await downloadFrom(button(page, "PyPSA"))).name).toMatch(/\.zip$/);
  expect((await downloadFrom(button(page, "pandapower"))).text).toContain('"_class":"pandapowerNet"');
});
