import { expect, onTestFinished, test } from "vitest";
import { InputError, Stopped } from "../../host/errors.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import { compileEngine, spawn } from "../../host/node/pool.ts";
import { Pool } from "../../host/pool.ts";

const module = await compileEngine();

/** A pool, the threads it has started, and a search that would go on for days. */
async function setUp(size) {
  const threads = [];
  const watched = (receive) => {
    const thread = spawn(receive);
    const send = (message) => {
      thread.lastKind = message.kind;
      thread.send(message);
    };
    threads.push(thread);
    return { ...thread, send };
  };
  const pool = new Pool(watched, module, size);
  onTestFinished(() => pool.close());
  const { study } = await pool.call("open", { name: "garver-ac" });
  const search = { ...study.search, trials: 1, evaluations: 4e9, time_limit_s: 1e6 };
  return { pool, threads, endless: { ...study, search } };
}

test("stopping keeps the best plan so far, checked in full", async () => {
  const { pool, endless } = await setUp(1);
  const stop = new AbortController();
  const result = await runPlan(pool, endless, {
    signal: stop.signal,
    stopWaitMs: Number.POSITIVE_INFINITY,
    onProgress: ({ best }) => best && stop.abort(),
  });
  expect(result).toMatchObject({ status: "feasible", ending: "stopped", check: { status: "feasible" } });
});

test("calls wait for an engine that is on its way, and can be stopped meanwhile", async () => {
  let deliver = (_) => {};
  const pool = new Pool(spawn, new Promise((resolve) => (deliver = resolve)), 2);
  onTestFinished(() => pool.close());
  const stop = new AbortController();
  const [stopped, kept] = [stop.signal, undefined].map((signal) =>
    pool.call("open", { name: "garver" }, { signal }),
  );
  stop.abort();
  await expect(stopped).rejects.toBeInstanceOf(Stopped);
  deliver(module);
  expect((await kept).study.network.buses).toHaveLength(6);
});

test("a worker that dies is replaced and reported, and its plan is kept", async () => {
  const { pool, threads, endless } = await setUp(1);
  const onProgress = ({ best, phase }) =>
    best && phase === "search" && threads.find(({ lastKind }) => lastKind === "task").end();
  const result = await runPlan(pool, endless, { onProgress });
  expect(result.status).toBe("feasible");
  expect(result.notes.join()).toContain("A worker failed");
  expect((await pool.call("open", { name: "garver" })).study.physics).toBe("dc");
});

test("a run outlives the worker that holds its workflow, and loses nothing", async () => {
  const { pool, threads, endless } = await setUp(1);
  const study = { ...endless, search: { ...endless.search, trials: 4, evaluations: 60 } };
  const whole = await runPlan(pool, study);
  let killed = false;
  const onProgress = ({ phase, trials }) => {
    if (killed || (trials.length < 2 && phase === "search")) return;
    killed = true;
    threads.find(({ lastKind }) => lastKind === "step").end();
  };
  const { plan, evaluations, trials, notes } = await runPlan(pool, study, { onProgress });
  expect(killed).toBe(true);
  expect(whole).toMatchObject({ plan, evaluations, trials, notes });
});

test("runs side by side share one worker for their workflows", async () => {
  const { pool, threads, endless } = await setUp(1);
  const seeded = (seed) => ({ ...endless, search: { ...endless.search, seed, evaluations: 20 } });
  const results = await Promise.all([1, 2, 3, 4].map((seed) => runPlan(pool, seeded(seed))));
  expect(results.map(({ seed }) => seed)).toEqual([1, 2, 3, 4]);
  expect(threads).toHaveLength(2);
});

test("closing the pool ends a run", async () => {
  const { pool, endless } = await setUp(1);
  const onProgress = ({ best }) => best && pool.close();
  await expect(runPlan(pool, endless, { onProgress })).rejects.toThrow(Stopped);
});

test("a run that the time limit cuts short says so", async () => {
  const { pool, endless } = await setUp(1);
  const result = await runPlan(pool, { ...endless, search: { ...endless.search, time_limit_s: 0.05 } });
  expect(result.ending).toBe("time-limit");
});

test("bad input costs no worker", async () => {
  const { pool, threads } = await setUp(1);
  await expect(pool.call("open", { name: "graver" })).rejects.toThrow(InputError);
  await pool.call("open", { name: "garver" });
  expect(threads).toHaveLength(1);
});

test("an urgent call passes a search, and closing ends the rest", async () => {
  const { pool, endless } = await setUp(1);
  const request = { study: endless, trial: 0, time_limit_ms: 1e9 };
  const calls = Promise.allSettled([pool.call("trial", request), pool.call("trial", request)]);
  expect((await pool.call("open", { name: "garver" }, { urgent: true })).study.physics).toBe("dc");
  pool.close();
  for (const { reason } of await calls) expect(reason).toBeInstanceOf(Stopped);
});
