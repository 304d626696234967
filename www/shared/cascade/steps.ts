/** A cascade at one position of the playhead. Position 0 is the intact grid. */

import type { CascadeResult, CascadeStep } from "#engine/types";

/** A cascade that has ended by then stays at its end. */
export function stepsUpTo({ steps }: CascadeResult, position: number): CascadeStep[] {
  return steps.slice(0, position);
}

export function stepAt(cascade: CascadeResult, position: number): CascadeStep {
  return stepsUpTo(cascade, position).at(-1) ?? cascade.intact;
}

export function servedShare({ demand_mw }: CascadeResult, { shed_mw }: CascadeStep): number {
  return demand_mw > 0 ? Math.max(1 - shed_mw / demand_mw, 0) : 1;
}
