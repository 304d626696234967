/** The npm scripts. Each installs what it needs, and skips what is already done. */

import { buildEngine, buildPackage, bundle, generateSchema, generateTypes } from "./build.ts";
import { judge, test } from "./checks.ts";
import { checkInstalls } from "./install-check.ts";
import { addToPath, run, StepError } from "./shell.ts";

function build(): void {
  buildEngine("release");
  bundle();
}

function afterBuild(script: string): (args: string[]) => void {
  return (args) => {
    build();
    run("tsx", [script, ...args]);
  };
}

const TASKS: Record<string, (args: string[]) => void> = {
  start(args) {
    build();
    run("vite", ["preview", "--config", "www/vite.config.ts", ...args]);
  },
  build,
  test,
  judge,
  bench: afterBuild("bench/main.ts"),
  validate: afterBuild("tests/validation/main.ts"),
  "test-firefox": afterBuild("scripts/firefox.ts"),
  "test-install": checkInstalls,
  package: buildPackage,
  engine: () => buildEngine("quick"),
  types: generateTypes,
  schema: generateSchema,
  bundle,
  "dev-build"() {
    buildEngine("quick");
    bundle();
  },
};

addToPath("node_modules/.bin");
const [name = "", ...args] = process.argv.slice(2);
try {
  const task = TASKS[name];
  if (!task) throw new StepError(`There is no task "${name}".`);
  task(args);
} catch (error) {
  if (!(error instanceof StepError)) throw error;
  console.error(`\n${error.message}`);
  process.exitCode = 1;
}
