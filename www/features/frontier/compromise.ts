/** The fuzzy choice, made again on the page so that it follows a slider at once. */

import type { FrontierResult, Study } from "#engine/types";
import { sum } from "../../shared/format.ts";

/** The study's weights, or equal ones if it has none for this frontier's objectives. */
export function weightsOf({ frontier }: Study, { objectives }: FrontierResult): number[] {
  return frontier.weights.length === objectives.length ? frontier.weights : objectives.map(() => 0.5);
}

/** The first point with the greatest weighted sum of memberships. Null if nothing has a weight. */
export function compromiseOf({ memberships }: FrontierResult, weights: number[]): number | null {
  if (sum(weights) <= 0 || memberships.length === 0) return null;
  const scores = memberships.map((shares) => sum(shares.map((share, k) => share * (weights[k] ?? 0))));
  return scores.indexOf(Math.max(...scores));
}
