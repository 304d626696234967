/** A run that is rebuilt from a checkpoint. */

import { afterAll, beforeAll, expect, test } from "vitest";
import { type Checkpoint, runWorkflow } from "../../host/driver.ts";
import { openPool } from "../../host/node/pool.ts";

let [pool, study] = [];

beforeAll(async () => {
  pool = await openPool(2);
  const opened = (await pool.call("open", { name: "garver" })).study;
  study = {
    ...opened,
    search: { ...opened.search, prove: false },
    compare: { ...opened.compare, trials: 3, evaluations: 200 },
    frontier: { ...opened.frontier, grid: 3, evaluations: 30 },
  };
});
afterAll(() => pool.close());

async function withCheckpoints(name) {
  const checkpoints: Checkpoint[] = [];
  const onCheckpoint = (checkpoint) => checkpoints.push(structuredClone(checkpoint));
  return [await runWorkflow(pool, name, { study }, { onCheckpoint }), checkpoints];
}

const costsOf = ({ standings }) => standings.map(({ trials }) => trials.map(({ cost }) => cost));

test.each([
  ["compare", costsOf],
  ["frontier", ({ points, ending }) => [points, ending]],
])("a %s that is carried on ends as if it had never been cut", async (name, essence) => {
  const [whole, checkpoints] = await withCheckpoints(name);
  expect(checkpoints.length).toBeGreaterThan(3);
  for (const resume of [checkpoints[0], checkpoints[checkpoints.length >> 1], checkpoints.at(-1)])
    expect(essence(await runWorkflow(pool, name, { study }, { resume }))).toEqual(essence(whole));
});

test("one that is stopped at once sums up just the trials that had ended", async () => {
  const [, checkpoints] = await withCheckpoints("compare");
  const resume = checkpoints.at(-2);
  const ended = resume.journal.flatMap(({ events }) => events).filter(({ kind }) => kind === "done").length;
  const partial = await runWorkflow(
    pool,
    "compare",
    { study },
    { resume, signal: AbortSignal.abort(), stopWaitMs: 30_000 },
  );
  expect(ended).toBeGreaterThan(0);
  expect(costsOf(partial).flat()).toHaveLength(ended);
  expect(partial.notes).toContain(`It was stopped after ${ended} of 12 trials.`);
});
