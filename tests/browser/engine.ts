/** Control over the engine's pace, for tests that must act while a run is under way, however fast the machine. */

import type { BrowserContext, Page } from "@playwright/test";

/** Keeps back all that the page sends to its workers. Returns what lets it through. A reload does too. */
export async function holdEngine(page: Page): Promise<() => Promise<void>> {
  const release = await page.evaluateHandle(() => {
    const send = Worker.prototype.postMessage;
    const held: (() => void)[] = [];
    Worker.prototype.postMessage = function (...message) {
      held.push(() => send.apply(this, message));
    };
    return () => {
      Worker.prototype.postMessage = send;
      for (const deliver of held) deliver();
    };
  });
  return () => release.evaluate((run) => run());
}

/** A run that never ends would otherwise take every core from the page that is being tested. */
export async function useOneCore(context: BrowserContext): Promise<void> {
  await context.addInitScript(() => Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 }));
}
