/** Keeps the site for offline use, and offers each new build once all of it has arrived. */

import { ownRuns } from "../../shared/runs/store.ts";
import type { Area } from "../../shared/slots.ts";
import { job } from "../../shared/state/job.ts";
import { notify } from "../../shared/state/notices.ts";
import { allSaved } from "../../shared/storage/autosave.ts";

/** The first diagram has the network to itself for this long. */
const DELAY_MS = 1500;

function offerUpdate(registration: ServiceWorkerRegistration, obstacle = ""): void {
  const update = async (): Promise<void> => {
    if (job.peek() || ownRuns.size > 0)
      return offerUpdate(registration, " Stop the running work first, or let it finish.");
    if (!(await allSaved())) return offerUpdate(registration, " Download your study first: it is not saved.");
    if (!registration.waiting) return location.reload();
    navigator.serviceWorker.oncontrollerchange = () => location.reload();
    navigator.serviceWorker.onmessage = () => offerUpdate(registration, " Close its other tabs first.");
    registration.waiting.postMessage("take over");
  };
  notify(`A new version of Gridwright is ready.${obstacle}`, { action: { label: "Update", run: update } });
}

async function register(): Promise<void> {
  const registration = await navigator.serviceWorker.register("./service-worker.js");
  const offerIfReady = (): void => {
    if (registration.waiting && registration.active) offerUpdate(registration);
  };
  const watch = (): void => registration.installing?.addEventListener("statechange", offerIfReady);
  registration.addEventListener("updatefound", watch);
  watch();
  offerIfReady();
}

export default {
  start() {
    // Where service workers are missing or forbidden, the site still works while it is online.
    if (import.meta.env.PROD) setTimeout(() => register().catch(() => {}), DELAY_MS);
  },
} satisfies Area;
