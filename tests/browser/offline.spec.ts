import { expect, headline, settled, test, visit } from "./page.ts";

test.use({ serviceWorkers: "allow" });

test("the offline cache fills again after the browser has emptied it", async ({ page, context }) => {
  const held = (): Promise<number> =>
    page.evaluate(async () => {
      const [name] = await caches.keys();
      return name ? (await (await caches.open(name)).keys()).length : 0;
    });
  await visit(page, "learn");
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  const whole = await held();
  expect(whole).toBeGreaterThan(20);

  await page.evaluate(async () => Promise.all((await caches.keys()).map((name) => caches.delete(name))));
  await page.reload();
  await expect.poll(held).toBe(whole);

  await context.setOffline(true);
  await page.goto("./#/opf?case=rts24");
  await page.reload();
  await settled(page);
  await expect(headline(page)).toContainText("The dispatch costs");
});
