/** Checks the engine against other tools and their data: the named groups, or all of them. */

import { messageOf } from "../../host/errors.ts";
import { openPool } from "../../host/node/pool.ts";
import { pandapowerChecks, pypsaChecks, toolExportChecks } from "./dialects.ts";
import { judgeChecks } from "./judge.ts";
import { matpowerChecks } from "./matpower.ts";
import { octaveChecks } from "./octave.ts";
import type { Group } from "./outside.ts";
import { opfChecks, pglibChecks } from "./pglib.ts";
import { exportChecks, powerModelsChecks } from "./plans.ts";
import { rawChecks } from "./raw.ts";
import { securityChecks } from "./security.ts";
import { stateChecks } from "./states.ts";

const GROUPS: Record<string, Group> = {
  matpower: matpowerChecks,
  pglib: pglibChecks,
  opf: opfChecks,
  raw: rawChecks,
  export: exportChecks,
  pandapower: pandapowerChecks,
  pypsa: pypsaChecks,
  "tool-export": toolExportChecks,
  octave: octaveChecks,
  states: stateChecks,
  security: securityChecks,
  judge: judgeChecks,
  ...(process.env.GRIDWRIGHT_POWERMODELS && { powermodels: powerModelsChecks }),
};

const [known, asked] = [Object.keys(GROUPS), process.argv.slice(2)];
const unknown = asked.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no group "${unknown}". The groups are: ${known.join(", ")}.`);
  process.exit(2);
}

const pool = await openPool(1);
const totals: string[] = [];
for (const name of asked.length > 0 ? asked : known) {
  console.log(`\n${name}`);
  const checks = GROUPS[name]?.(pool) ?? [];
  let passed = 0;
  for (const { what, run } of checks) {
    try {
      console.log(`  ok      ${what}: ${await run()}`);
      passed++;
    } catch (error) {
      console.log(`  FAILED  ${what}: ${messageOf(error)}`);
    }
  }
  totals.push(`${name}: ${passed} of ${checks.length} passed`);
  if (passed === 0 || passed < checks.length) process.exitCode = 1;
}
pool.close();
console.log(`\n${totals.join("\n")}`);
