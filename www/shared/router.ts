/** Routes live in the fragment, so that any static host serves them: `#/learn/n-1?variant=3`. */

import { type ReadonlySignal, signal } from "@preact/signals";

export interface Route {
  /** The view. Empty on arrival. */
  path: string;
  /** What follows it, such as `n-1`. */
  tail: string;
  params: URLSearchParams;
}

export type Params = Record<string, string | number | null | undefined>;

function read(): Route {
  const [, path = "", tail = "", query = ""] = /^#\/([^/?]*)\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { path, tail, params: new URLSearchParams(query) };
}

const current = signal(read());
export const route: ReadonlySignal<Route> = current;

addEventListener("hashchange", () => {
  current.value = read();
});

/** The address of a view, such as `href("plan", { case: "ieee24" })` or `href("learn/n-1")`. */
export function href(path: string, params: Params = {}): string {
  const given = Object.entries(params).flatMap(([name, value]) =>
    value == null ? [] : [[name, String(value)]],
  );
  const query = new URLSearchParams(given).toString();
  return `#/${path}${query && `?${query}`}`;
}

export function navigate(path: string, params: Params = {}): void {
  location.hash = href(path, params);
}

/** Changes the address without adding to the browser's history. */
export function redirect(path: string, params: Params = {}): void {
  history.replaceState(null, "", href(path, params));
  current.value = read();
}

/** Changes some parameters of this view's address. Null removes one. */
export function setParams(changes: Params): void {
  const { path, tail, params } = current.peek();
  redirect(tail ? `${path}/${tail}` : path, { ...Object.fromEntries(params), ...changes });
}
