/** A tab holds a lock for as long as it works on a run. The browser frees it if the tab dies. */

/** A page that is not served securely has none. */
export const HAS_LOCKS: boolean = "locks" in navigator;

/** Waits for the lock. Where the browser refuses locks, the work is done without. */
export async function whileHolding<Result>(id: string, work: () => Promise<Result>): Promise<Result> {
  let started: Promise<Result> | undefined;
  const start = (): Promise<Result> => (started ??= work());
  if (HAS_LOCKS) await navigator.locks.request(`gridwright run ${id}`, start).catch(() => {});
  return start();
}
