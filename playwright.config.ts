import { defineConfig } from "@playwright/test";
import { CHROMIUM_FLAGS, needChromium } from "./scripts/tools.ts";

// Workers read this file again and inherit the setting, so all agree on a port that other checkouts do not share.
process.env.GRIDWRIGHT_TEST_PORT ??= String(20_000 + (process.pid % 10_000));
const port = process.env.GRIDWRIGHT_TEST_PORT;
const base = "/some/sub-path/";
const url = `http://127.0.0.1:${port}${base}`;

/** Chromium builds its address bar anew for each test, at nearly a second of processor time. */
const OWN_INTERFACE = [
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  "WebUIOmniboxFullPopup",
  "InitialWebUI",
  "WebUIReloadButton",
  "PreloadTopChromeWebUI",
];
/** Chromium heeds only the last list, so this repeats Playwright's: what keeps a test steady and off the network. */
const PLAYWRIGHTS = [
  "AimEnabled",
  "AvoidCorsURLLoaderRestartOnRedirect",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
  "ThirdPartyStoragePartitioning",
];
const args = [...CHROMIUM_FLAGS, `--disable-features=${[...PLAYWRIGHTS, ...OWN_INTERFACE].join()}`];

export default defineConfig({
  testDir: "tests/browser",
  timeout: 180_000,
  expect: { timeout: 45_000 },
  workers: 2,
  forbidOnly: true,
  reporter: "list",
  use: {
    baseURL: url,
    viewport: { width: 1280, height: 800 },
    contextOptions: { reducedMotion: "reduce" },
    // Caching the whole site for every test is slow; the tests of offline use allow it.
    serviceWorkers: "block",
    screenshot: "only-on-failure",
    launchOptions: { executablePath: needChromium(), args },
  },
  webServer: {
    command: `npx vite preview --config www/vite.config.ts --base ${base} --host 127.0.0.1 --port ${port} --strictPort`,
    url,
  },
});
