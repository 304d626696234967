import { type ReadonlySignal, signal } from "@preact/signals";
import { compileEngine, openPool } from "../../../host/browser/pool.ts";
import type { Pool } from "../../../host/pool.ts";

/** The page's workers. They take calls before any area starts, and answer once the engine has arrived. */
export let pool: Pool;

const arrived = signal(false);
export const engineArrived: ReadonlySignal<boolean> = arrived;

/** Opens the pool at once. If the engine cannot be had, this alone fails: no call blames its study. */
export async function startEngine(): Promise<void> {
  const engine = compileEngine();
  pool = openPool(engine.catch(() => new Promise<never>(() => {})));
  await engine;
  arrived.value = true;
}
