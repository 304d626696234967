/** The built site in a headless Chromium: what it downloads, how fast it answers, and how it compares with Node. */

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { type Browser, chromium, type Page } from "@playwright/test";
import { preview } from "vite";
import { runPlan } from "../../host/jobs/plan.ts";
import { TARGET_ENGINE_KB } from "../../scripts/build.ts";
import { CHROMIUM_FLAGS, needChromium } from "../../scripts/tools.ts";
import { builtin, type Measurement, median, repeat, type Suite, withPool } from "../suite.ts";

interface Searched {
  seconds: number;
  summary: string;
  longestMs: number;
}

/** Opens the page, and waits for the element `awaited`: by default the first flow on the diagram. */
async function open(
  browser: Browser,
  url: string,
  onRequest?: (url: string) => void,
  awaited = ".flow",
): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, serviceWorkers: "block" });
  page.setDefaultTimeout(120_000);
  page.context().on("request", (request) => onRequest?.(request.url()));
  // The compiler wraps the functions that are sent to the page in this helper of its own.
  await page.addInitScript("globalThis.__name = (named) => named");
  await page.goto(url);
  await page.locator(awaited).first().waitFor({ state: "attached" });
  return page;
}

async function* downloads(browser: Browser, site: string): AsyncGenerator<Measurement> {
  const files = new Set<string>();
  const page = await open(browser, site, (url) => files.add(url.slice(site.length) || "index.html"), ".disc");
  await page.close();
  const [engine, rest] = [true, false].map((wanted) =>
    [...files]
      .filter((file) => file.endsWith(".wasm") === wanted)
      .reduce((total, file) => total + gzipSync(readFileSync(`dist/site/${file}`)).length / 1000, 0),
  ) as [number, number];
  yield { what: "Download before the first diagram, gzipped", samples: [rest], unit: "kB" };
  yield { what: "The engine, gzipped", samples: [engine], unit: "kB", target: { atMost: TARGET_ENGINE_KB } };
}

/** From a click to the frame after the last answer that it waits for. */
function timeClick(page: Page, selector: string): Promise<number> {
  return page
    .locator(selector)
    .first()
    .evaluate(async (element) => {
      const turn = (): Promise<unknown> => new Promise((resolve) => setTimeout(resolve));
      const started = performance.now();
      element.dispatchEvent(new MouseEvent("click", { bubbles: true }));
      do await turn();
      while (document.querySelector(".stack[aria-busy=true]"));
      await new Promise(requestAnimationFrame).then(turn);
      return performance.now() - started;
    });
}

async function manualEdit(browser: Browser, site: string, name: string): Promise<Measurement> {
  const visits = await repeat(5, async () => {
    const page = await open(browser, `${site}#/hand?case=${name}`);
    const edit = (index: number): Promise<number> =>
      timeClick(page, `.corridor[data-corridor="${3 * index}"]`);
    return repeat(9, edit).finally(() => page.close());
  });
  return {
    what: `A circuit added by hand to ${name}, solved and redrawn`,
    samples: visits.flat(),
    note: `the first edit of a visit takes ${median(visits.map(([first]) => first ?? 0)).toFixed(0)} ms`,
    unit: "ms",
    target: { atMost: 50 },
  };
}

/** One search on a fresh page. */
async function searchOnce(browser: Browser, site: string, name: string): Promise<Searched> {
  const page = await open(browser, `${site}#/plan?case=${name}`);
  await page.getByRole("radio", { name: "N-1" }).check();
  const tasks = await page.evaluateHandle(() => {
    const durations: number[] = [];
    new PerformanceObserver((list) =>
      durations.push(...list.getEntries().map((task) => task.duration)),
    ).observe({ type: "longtask" });
    return durations;
  });
  await page.getByRole("button", { name: "Find a secure plan" }).click();
  const started = performance.now();
  await page.getByText("Checked in full", { exact: true }).waitFor();
  const seconds = (performance.now() - started) / 1000;
  const summary = await page.locator("h1").innerText();
  const longestMs = Math.max(0, ...(await tasks.jsonValue()));
  await page.close();
  return { seconds, summary, longestMs };
}

async function* search(browser: Browser, site: string, name: string): AsyncGenerator<Measurement> {
  const runs = await repeat(5, () => searchOnce(browser, site, name));
  const inNode = await withPool(async (pool) => {
    const study = await builtin(pool, name);
    return runPlan(pool, { ...study, criteria: { ...study.criteria, security: "circuit" } });
  });
  const same = runs.every(({ summary }) => summary === inNode.summary)
    ? "the same plan"
    : `Node: ${inNode.summary}`;
  const note = `Node ${(inNode.elapsed_ms / 1000).toFixed(2)} s; ${same}`;
  yield {
    what: `${name} under N-1 in the browser, click to result`,
    samples: runs.map(({ seconds }) => seconds),
    unit: "s",
    note,
  };
  yield {
    what: "Longest main-thread task during that search",
    samples: runs.map(({ longestMs }) => longestMs),
    unit: "ms",
    target: { atMost: 100 },
    note: "the browser reports none under 50 ms",
  };
}

export default {
  title: "The page",
  async *run() {
    const server = await preview({
      configFile: "www/vite.config.ts",
      preview: { host: "127.0.0.1", port: 0 },
    });
    const site = server.resolvedUrls?.local[0] ?? "";
    const browser = await chromium.launch({ executablePath: needChromium(), args: CHROMIUM_FLAGS });
    try {
      yield* downloads(browser, site);
      for (const name of ["ieee24", "ieee24-ac"]) yield await manualEdit(browser, site, name);
      for (const name of ["garver-ac", "ieee24-ac"]) yield* search(browser, site, name);
    } finally {
      await browser.close();
      await server.close();
    }
  },
} satisfies Suite;
