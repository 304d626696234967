import { effect, type ReadonlySignal, signal } from "@preact/signals";
import type { Problem } from "#engine/types";
import { messageOf } from "../../../host/errors.ts";
import { pool } from "./engine.ts";
import { study } from "./study.ts";

/** Lets a run of edits finish, and the diagram's own request go first. */
const SETTLE_MS = 60;

const found = signal<Problem[]>([]);

/** Everything that stops the open study from running, each at its field. */
export const problems: ReadonlySignal<Problem[]> = found;

/** A request that cannot be read at all is refused as `study.search.seed: expected a whole number...`. */
function asProblem(error: unknown): Problem {
  const [, path = "", message = messageOf(error)] = /^study\.(\S+): (.*)$/s.exec(messageOf(error)) ?? [];
  return { path: path.replace(/\[(\d+)\]/g, ".$1"), message };
}

export function reviewEveryEdit(): void {
  effect(() => {
    const reviewed = study.value;
    const timer = setTimeout(async () => {
      const answer = await pool
        .call("review", { study: reviewed }, { urgent: true })
        .catch((error) => [asProblem(error)]);
      if (reviewed === study.peek() && answer.length + found.peek().length > 0) found.value = answer;
    }, SETTLE_MS);
    return () => clearTimeout(timer);
  });
}
