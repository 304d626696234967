/** A field with an error stops whatever would use it, and takes the focus. */

import type { Study } from "#engine/types";
import { reviewOf } from "../state/problems.ts";

/** The page shows a problem a moment after it is found, and may have to unfold its field. */
const SHOWN_WITHIN_MS = 600;
const LOOK_EVERY_MS = 50;

function focusFirst(selector: string): boolean {
  const found = document.querySelector<HTMLElement>(`main ${selector}`);
  // A group of choices cannot take the focus itself.
  (found?.querySelector<HTMLElement>("input:checked") ?? found)?.focus({ preventScroll: true });
  found?.scrollIntoView({ block: "center" });
  return found !== null;
}

/** Whether some field holds text that could not be read, so that its old value still stands. */
export function stopsAtUnread(): boolean {
  return focusFirst("[data-unread]");
}

/** The same, or whether the study has a problem. */
export async function stopsAtError(study: Study): Promise<boolean> {
  if (stopsAtUnread()) return true;
  if ((await reviewOf(study)).length === 0) return false;
  for (let waited = 0; waited < SHOWN_WITHIN_MS; waited += LOOK_EVERY_MS) {
    if (focusFirst("[aria-invalid=true]")) return true;
    await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
  }
  focusFirst(".problems");
  return true;
}
