// Builds the package when npm packs it, or installs it from a git URL.

import { realpathSync } from "node:fs";
import { sep } from "node:path";

// npm also calls this for `npm install` and `npx gridwright` inside a checkout, which need no build.
const { npm_command: command = "", INIT_CWD: startedIn = "." } = process.env;
const insideCheckout = (realpathSync(startedIn) + sep).startsWith(realpathSync(".") + sep);

if (!insideCheckout || ["pack", "publish"].includes(command)) {
  process.argv[2] = "package";
  await import("./run.js");
}
