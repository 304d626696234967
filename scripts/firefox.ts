/**
 * Runs the engine's browser tests in Firefox. Then takes the page through a run, a reload and the history, in
 * Firefox and in Chromium, and requires one plan from one seed. Name `engine` or `page` to run that part alone.
 */

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { preview } from "vite";
import type { PlanResult } from "#engine/types";
import { testEngineIn } from "./checks.ts";
import { addToPath, announce, findOnPath, run, StepError } from "./shell.ts";
import { CACHE, CHROMIUM_FLAGS, needChromium, needProgram } from "./tools.ts";

const PATIENCE_MS = 180_000;

/** What every script in the page may use. `showing` waits for an element whose text matches. */
const HELPERS = `
  const until = async (find) => {
    for (;;) {
      const found = await find();
      if (found) return found;
      await new Promise((resolve) => setTimeout(resolve, 200));
    }
  };
  const showing = (selector, pattern) =>
    until(() => [...document.querySelectorAll(selector)].find((found) => pattern.test(found.textContent)));
  const stored = async (store) => {
    const answerOf = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await answerOf(indexedDB.open("gridwright /"));
    return answerOf(database.transaction(store).objectStore(store).getAll());
  };
`;

/** Presses the page's one button, and reads the stored result: as text, since a driver may round numbers. */
const MAIN_JOB = `
  (await showing("main .button.primary:enabled", /Find/)).click();
  await showing(".run-line", /Search 1/);
  return JSON.stringify((await stored("outcomes"))[0].result);
`;

/** The page is reloaded before each. One that does not find what it waits for runs out of time. */
const AFTER_RELOADS: [what: string, script: string][] = [
  [
    "The result is still there, and can be pinned in the history",
    `await showing("h1", /^Build 6 circuits/);
     location.hash = "#/history";
     (await until(() => document.querySelector('[aria-label="Pin Search 1"]'))).click();
     await until(async () => (await stored("runs"))[0].pinned);`,
  ],
  [
    "The pin holds, and a long search is stored as it goes",
    `await showing('[aria-label="Pinned"]', /Search 1.*Build 6 circuits/);
     const search = { method: "so", target: 1, time_limit_s: 600 };
     const study = { format: "gridwright-study", version: 1, extends: "garver", name: "Endless", search };
     const drop = new Event("drop", { cancelable: true });
     drop.dataTransfer = { files: [new File([JSON.stringify(study)], "endless.json")] };
     dispatchEvent(drop);
     await showing(".open-study", /Endless/);
     (await showing("main .button.primary:enabled", /Find a plan/)).click();
     await until(async () => (await stored("runs")).some(({ summary }) => summary.includes("best 110")));`,
  ],
  [
    "The search that the reload cut off has kept its best plan",
    `await showing("h1", /^Build 4 circuits for 110/);
     location.hash = "#/history";
     await showing(".run-list li", /Search 1.*Interrupted.*Carry on/);`,
  ],
];

function needFirefox(): string {
  return needProgram("GRIDWRIGHT_FIREFOX", ["firefox-esr", "firefox"], "firefox-esr");
}

function needGeckodriver(): string {
  addToPath(join(CACHE, "bin"));
  const found = process.env.GRIDWRIGHT_GECKODRIVER ?? findOnPath("geckodriver");
  if (found) return found;
  announce("Installing geckodriver (once; about two minutes)");
  run("cargo", ["install", "--debug", "--root", CACHE, "geckodriver"]);
  return join(CACHE, "bin", "geckodriver");
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** One WebDriver command. Playwright's Firefox support needs a newer protocol than the ESR speaks. */
async function command<Value>(url: string, method: string, body?: object): Promise<Value> {
  const headers = { "content-type": "application/json" };
  const response = await fetch(url, { method, headers, body: body && JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new StepError(`The browser's driver failed: ${value.message}`);
  return value;
}

async function waitForDriver(driver: ChildProcess, url: string): Promise<void> {
  while (!(await command(`${url}/status`, "GET").catch(() => null))) {
    if (driver.exitCode !== null || driver.pid === undefined)
      throw new StepError("The browser's driver did not start.");
    await sleep(100);
  }
}

async function mainJobIn(driverPath: string, options: object, site: string): Promise<PlanResult> {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const driver = spawn(driverPath, [`--port=${port}`], { stdio: "ignore" });
  try {
    await waitForDriver(driver, url);
    const capabilities = { alwaysMatch: { ...options, timeouts: { script: PATIENCE_MS } } };
    const { sessionId } = await command<{ sessionId: string }>(`${url}/session`, "POST", { capabilities });
    const session = `${url}/session/${sessionId}`;
    try {
      await command(`${session}/url`, "POST", { url: site });
      const inPage = (script: string): Promise<string> =>
        command(`${session}/execute/sync`, "POST", {
          script: `return (async () => {${HELPERS}${script}})()`,
          args: [],
        });
      const result = JSON.parse(await inPage(MAIN_JOB));
      for (const [what, script] of AFTER_RELOADS) {
        console.log(`After a reload: ${what}`);
        await command(`${session}/refresh`, "POST", {});
        await inPage(script);
      }
      return result;
    } finally {
      await command(session, "DELETE");
    }
  } finally {
    driver.kill();
  }
}

/** Uses the site in `dist/site` as it is. */
async function compareBrowsers(): Promise<void> {
  const chromedriver = needProgram("GRIDWRIGHT_CHROMEDRIVER", ["chromedriver"], "chromium-driver");
  const browsers: [name: string, driver: string, options: object][] = [
    ["Firefox", needGeckodriver(), { "moz:firefoxOptions": { binary: needFirefox(), args: ["-headless"] } }],
    [
      "Chromium",
      chromedriver,
      { "goog:chromeOptions": { binary: needChromium(), args: ["--headless", ...CHROMIUM_FLAGS] } },
    ],
  ];
  const port = await freePort();
  const server = await preview({ configFile: "www/vite.config.ts", preview: { host: "127.0.0.1", port } });
  const answers: object[] = [];
  try {
    for (const [name, driver, options] of browsers) {
      announce(`The main job in ${name}`);
      const { summary, plan, cost, seed, evaluations, ending } = await mainJobIn(
        driver,
        options,
        `http://127.0.0.1:${port}/`,
      );
      console.log(`${summary} Seed ${seed}, ${evaluations} plans assessed.`);
      if (!plan || ending !== "finished")
        throw new StepError(`The search in ${name} did not finish with a plan.`);
      answers.push({ plan, cost, seed, evaluations });
    }
  } finally {
    await server.close();
  }
  if (!isDeepStrictEqual(answers[0], answers[1]))
    throw new StepError(
      `The browsers disagree:\n${answers.map((answer) => JSON.stringify(answer)).join("\n")}`,
    );
  announce("Both browsers give the same plan, to the last digit");
}

const [part] = process.argv.slice(2);
if (part !== "page") {
  testEngineIn(["--firefox", "--geckodriver", needGeckodriver()], {
    "moz:firefoxOptions": { binary: needFirefox() },
  });
}
if (part !== "engine") await compareBrowsers();
