/** Which study is open: the one in the address, one that an area restores, or the first study under N-1. */

import { effect, untracked } from "@preact/signals";
import type { Security, Study } from "#engine/types";
import firstStudy from "../../generated/first-study.json?raw";
import { areas, viewFor } from "../shared/registry.ts";
import { redirect, route, setParams } from "../shared/router.ts";
import { pool } from "../shared/state/engine.ts";
import { notifyFailure } from "../shared/state/notices.ts";
import { reviewEveryEdit } from "../shared/state/problems.ts";
import { builtin, isOpen, openStudy } from "../shared/state/study.ts";

async function fetchBuiltin(name: string): Promise<Study> {
  return (await pool.call("open", { name }, { urgent: true })).study;
}

function securityAsked(): Security | undefined {
  return (["none", "circuit", "corridor"] as const).find(
    (one) => one === route.peek().params.get("security"),
  );
}

function securedBy(security: Security, study: Study): Study {
  return { ...study, criteria: { ...study.criteria, security } };
}

/** `?case=NAME` opens a built-in on any view, and `#/?case=NAME` also picks the view. `&security=` sets its outages. */
async function openNamedCase(): Promise<void> {
  const [name, security] = [route.peek().params.get("case"), securityAsked()];
  if (name === null || (name === builtin.peek() && route.peek().path !== "" && !security)) return;
  try {
    const opened = await fetchBuiltin(name);
    if (route.peek().params.get("case") !== name) return;
    const altered = security !== undefined && security !== opened.criteria.security;
    if (altered) openStudy(securedBy(security, opened));
    else if (name !== builtin.peek()) openStudy(opened, { builtin: name });
    if (route.peek().path === "") redirect(viewFor(opened));
    setParams({ case: altered ? null : name, security: null });
  } catch (error) {
    notifyFailure(error);
    setParams({ case: null, security: null });
  }
}

/** Once the study is edited, a reload must not put the built-in back over it. */
function dropStaleCase(): void {
  const name = builtin.value;
  const named = route.peek().params.get("case");
  if (named !== null && named !== name) untracked(() => setParams({ case: null }));
}

export async function arrive(): Promise<void> {
  await Promise.all(areas.map(async (area) => area.start?.()).map((started) => started.catch(notifyFailure)));
  await openNamedCase();
  if (!isOpen.peek()) openStudy(securedBy("circuit", JSON.parse(firstStudy)));
  addEventListener("hashchange", openNamedCase);
  effect(dropStaleCase);
  reviewEveryEdit();
}
