/** Which study is open: the one in the address, one that an area restores, or the first study under N-1. */

import { effect, untracked } from "@preact/signals";
import type { Security } from "#engine/types";
import { areas, viewFor } from "../shared/registry.ts";
import { redirect, route, setParams } from "../shared/router.ts";
import { notifyFailure } from "../shared/state/notices.ts";
import { reviewEveryEdit } from "../shared/state/problems.ts";
import { builtin, isOpen, study } from "../shared/state/study.ts";
import { builtinOpener, FIRST_BUILTIN } from "../shared/storage/restore.ts";

function securityAsked(): Security | undefined {
  return (["none", "circuit", "corridor"] as const).find(
    (one) => one === route.peek().params.get("security"),
  );
}

/** `?case=NAME` opens a built-in on any view, and `#/?case=NAME` also picks the view. `&security=` sets its outages. */
async function openNamedCase(): Promise<void> {
  const [name, security] = [route.peek().params.get("case"), securityAsked()];
  if (name === null || (name === builtin.peek() && route.peek().path !== "" && !security)) return;
  try {
    const asked = security ? `${name}/${security}` : name;
    const open = asked === builtin.peek() ? null : await builtinOpener(asked);
    if (route.peek().params.get("case") !== name) return;
    const params = Object.fromEntries(route.peek().params);
    open?.();
    if (route.peek().path === "") redirect(viewFor(study.peek()), params);
    setParams({ case: builtin.peek() === name ? name : null, security: null });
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
  if (!isOpen.peek()) (await builtinOpener(FIRST_BUILTIN))();
  addEventListener("hashchange", openNamedCase);
  effect(dropStaleCase);
  reviewEveryEdit();
}
