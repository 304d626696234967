import type { Completion } from "#engine/types";

export function describeSweepProgress({ done, total }: Completion): string {
  return done < total ? `Planning point ${done + 1} of ${total}` : "Pricing each plan at every other point";
}
