import { type ReadonlySignal, signal } from "@preact/signals";
import { compileEngine, openPool } from "../../../host/browser/pool.ts";
import type { Engine, Pool } from "../../../host/pool.ts";

/** The page's workers. They take calls before any area starts, and answer once the engine has arrived. */
export let pool: Pool;

let engine: Engine;

const arrived = signal(false);
export const engineArrived: ReadonlySignal<boolean> = arrived;

/** Opens the pool at once. If the engine cannot be had, this alone fails: no call blames its study. */
export async function startEngine(): Promise<void> {
  const compiled = compileEngine();
  engine = compiled.catch(() => new Promise<never>(() => {}));
  pool = openPool(engine);
  await compiled;
  arrived.value = true;
}

/** Workers for one run, so that it need not wait behind another. The caller closes them. */
export function sparePool(): Pool {
  return openPool(engine);
}
