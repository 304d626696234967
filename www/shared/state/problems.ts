import { effect, type ReadonlySignal, signal } from "@preact/signals";
import type { Problem, Study } from "#engine/types";
import { messageOf } from "../../../host/errors.ts";
import { pool } from "./engine.ts";
import { NO_PLAN, study } from "./study.ts";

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

const reviews = new WeakMap<Study, Promise<Problem[]>>();

/** A plan built by hand stops no run, so it is left out. Its own check says what is wrong with it. */
export function reviewOf(reviewed: Study): Promise<Problem[]> {
  const review =
    reviews.get(reviewed) ??
    pool.call("review", { study: { ...reviewed, plan: NO_PLAN } }, { urgent: true }).catch((error) => {
      reviews.delete(reviewed);
      return [asProblem(error)];
    });
  reviews.set(reviewed, review);
  return review;
}

export function reviewEveryEdit(): void {
  effect(() => {
    const reviewed = study.value;
    const timer = setTimeout(async () => {
      const answer = await reviewOf(reviewed);
      if (reviewed === study.peek() && answer.length + found.peek().length > 0) found.value = answer;
    }, SETTLE_MS);
    return () => clearTimeout(timer);
  });
}
