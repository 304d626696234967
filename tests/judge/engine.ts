/** Answers the judge through the public library of a build: one line of JSON out for each line in. */

import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import type * as Library from "../../host/library.ts";

interface Question {
  command: "plan" | "check";
  study: object;
}

/** The library ends its workers after a tenth of a second without a call, and is slow to start them again. */
const KEEP_ALIVE_MS = 80;
const ONE_BUS = { format: "gridwright-study", network: { buses: [{ id: 1 }] } };

const built = pathToFileURL(resolve(process.argv[2] ?? ".", "dist/node/library.js"));
const library: typeof Library = await import(built.href);

function open(study: object): Promise<Library.Study> {
  return library.load(new TextEncoder().encode(JSON.stringify(study)));
}

async function answer({ command, study }: Question): Promise<object> {
  try {
    return await library[command](await open(study));
  } catch (error) {
    return { status: error instanceof library.InputError ? "refused" : "crashed", summary: String(error) };
  }
}

const BULKY = ["states", "trials", "history", "steps"];
const keepAlive = setInterval(() => open(ONE_BUS).catch(() => {}), KEEP_ALIVE_MS);
for await (const line of createInterface({ input: process.stdin })) {
  const result = await answer(JSON.parse(line));
  console.log(JSON.stringify(result, (key, value) => (BULKY.includes(key) ? undefined : value)));
}
clearInterval(keepAlive);
