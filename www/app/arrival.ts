/** Which study is open: the one in the address, one that an area restores, or Garver under N-1. */

import { effect, untracked } from "@preact/signals";
import type { Study } from "#engine/types";
import { pool } from "../state/engine.ts";
import { notifyFailure } from "../state/notices.ts";
import { reviewEveryEdit } from "../state/problems.ts";
import { builtin, isOpen, openStudy } from "../state/study.ts";
import { areas, registered } from "./registry.ts";
import { redirect, route, setParams } from "./router.ts";

async function fetchBuiltin(name: string): Promise<Study> {
  return (await pool.call("open", { name }, { urgent: true })).study;
}

/** The path of the view that runs a study's command. */
export function viewFor({ command }: Study): string {
  return registered("views").find((view) => view.commands?.includes(command))?.path ?? "plan";
}

/** `?case=NAME` opens a built-in on any view, and `#/?case=NAME` also picks the view. */
async function openNamedCase(): Promise<void> {
  const name = route.peek().params.get("case");
  if (name === null || (name === builtin.peek() && route.peek().path !== "")) return;
  try {
    const opened = await fetchBuiltin(name);
    if (route.peek().params.get("case") !== name) return;
    if (name !== builtin.peek()) openStudy(opened, { builtin: name });
    if (route.peek().path === "") redirect(viewFor(opened), { case: name });
  } catch (error) {
    notifyFailure(error);
    setParams({ case: null });
  }
}

/** Once the study is edited, a reload must not put the built-in back over it. */
function dropStaleCase(): void {
  const name = builtin.value;
  const named = route.peek().params.get("case");
  if (named !== null && named !== name) untracked(() => setParams({ case: null }));
}

export async function arrive(): Promise<void> {
  await Promise.all(
    areas()
      .map(async (area) => area.start?.())
      .map((started) => started.catch(notifyFailure)),
  );
  await openNamedCase();
  if (!isOpen.peek()) {
    const garver = await fetchBuiltin("garver-ac");
    openStudy({ ...garver, criteria: { ...garver.criteria, security: "circuit" } });
  }
  addEventListener("hashchange", openNamedCase);
  effect(dropStaleCase);
  reviewEveryEdit();
}
