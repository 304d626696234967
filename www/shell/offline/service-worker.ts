/**
 * Serves one build of the site from one cache. A build is stored whole or not at all, and takes
 * over only when the last old page closes or asks it to, so old and new files never meet.
 */

/** The build puts this in front of the script. Paths are relative to the site, and hashes are SHA-256. */
declare const BUILD: { version: string; files: Record<string, string> };

/** The little that is used of a service worker's scope. Its full types clash with the page's. */
interface LifecycleEvent extends Event {
  waitUntil(work: Promise<unknown>): void;
}
interface RequestToTakeOver extends LifecycleEvent {
  source: { postMessage(message: string): void };
}
interface FetchEvent extends LifecycleEvent {
  request: Request;
  respondWith(response: Promise<Response>): void;
}
interface Scope {
  registration: { scope: string };
  clients: {
    claim(): Promise<void>;
    matchAll(options: { includeUncontrolled: boolean }): Promise<{ url: string }[]>;
  };
  skipWaiting(): Promise<void>;
  addEventListener(type: "install" | "activate", listener: (event: LifecycleEvent) => void): void;
  addEventListener(type: "message", listener: (event: RequestToTakeOver) => void): void;
  addEventListener(type: "fetch", listener: (event: FetchEvent) => void): void;
}

const scope = self as unknown as Scope;
const SITE = scope.registration.scope;
// Several sites may share an origin, as on GitHub Pages, and with it their caches.
const PREFIX = `gridwright ${SITE} `;
const CACHE = PREFIX + BUILD.version;

/** Fetches the files that the cache lacks: all at first, and again after the browser has emptied it. */
async function store(): Promise<void> {
  const cache = await caches.open(CACHE);
  const held = new Set((await cache.keys()).map(({ url }) => url));
  // The hash refuses a file of another build, as a host may serve in the middle of a deployment.
  const requests = Object.entries(BUILD.files).map(
    ([path, hash]) => new Request(SITE + path, { cache: "no-cache", integrity: `sha256-${hash}` }),
  );
  await cache.addAll(requests.filter(({ url }) => !held.has(url)));
}

let refilling: Promise<void> | undefined;

/** One at a time. It fails while offline or once the host has a newer build, and the next visit tries again. */
function refill(): Promise<void> {
  refilling ??= store()
    .catch(() => {})
    .finally(() => {
      refilling = undefined;
    });
  return refilling;
}

async function dropOtherBuilds(): Promise<void> {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(others.map((name) => caches.delete(name)));
  await scope.clients.claim();
}

/** Another tab may be in the middle of work that needs the old build's files, so it has a veto. */
async function takeOver({ source }: RequestToTakeOver): Promise<void> {
  const tabs = await scope.clients.matchAll({ includeUncontrolled: true });
  if (tabs.filter(({ url }) => url.startsWith(SITE)).length > 1) source.postMessage("other tabs are open");
  else await scope.skipWaiting();
}

async function serve(path: string, event: FetchEvent): Promise<Response> {
  const stored = await caches
    .match(SITE + path, { cacheName: CACHE, ignoreVary: true })
    .catch(() => undefined);
  if (!stored || event.request.mode === "navigate") event.waitUntil(refill());
  if (!stored) return fetch(event.request);
  // A copy, because a navigation refuses a response that was redirected, as index.html is on some hosts.
  return new Response(stored.body, stored);
}

scope.addEventListener("install", (event) => event.waitUntil(store()));
scope.addEventListener("activate", (event) => event.waitUntil(dropOtherBuilds()));
scope.addEventListener("message", (event) => event.waitUntil(takeOver(event)));
scope.addEventListener("fetch", (event) => {
  const address = event.request.url.replace(/[?#].*/, "");
  const path = address.slice(SITE.length) || "index.html";
  if (event.request.method === "GET" && address.startsWith(SITE) && Object.hasOwn(BUILD.files, path))
    event.respondWith(serve(path, event));
});

export {};
