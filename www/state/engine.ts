import { openPool } from "../../host/browser/pool.ts";
import type { Pool } from "../../host/pool.ts";

/** The page's workers. They are ready before any view is drawn or any area starts. */
export let pool: Pool;

export async function startEngine(): Promise<void> {
  pool = await openPool();
}
