import type { Tally } from "#engine/types";

export function describeSweepProgress({ done, total }: Tally): string {
  return done < total ? `Planning point ${done + 1} of ${total}` : "Pricing each plan at every other point";
}
