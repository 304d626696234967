/** The plans that the page has to hand, for a cascade to run on. */

import type { NamedPlan } from "../../shared/cascade/Theatre.tsx";
import { money } from "../../shared/format.ts";
import { frontier } from "../../shared/state/frontier.ts";
import { NO_PLAN, planned, study } from "../../shared/state/study.ts";

export interface PlanChoice extends NamedPlan {
  value: string;
}

export const AS_IT_STANDS: PlanChoice = { value: "none", label: "The grid as it stands", plan: NO_PLAN };

/** The likeliest first. */
export function planChoices(): PlanChoice[] {
  const { plan, network } = study.value;
  const found = planned.value?.study.network === network ? planned.value.result : null;
  const points = frontier.value?.study.network === network ? frontier.value.result.points : [];
  const hasOwn = Object.values(plan).some((items) => items.length > 0);
  return [
    ...(hasOwn ? [{ value: "own", label: "The study's plan", plan }] : []),
    ...(found?.plan && found.cost
      ? [{ value: "search", label: `The plan found, ${money(found.cost.total, network)}`, plan: found.plan }]
      : []),
    ...points.map((point, index) => ({
      value: `frontier-${index + 1}`,
      label: `Frontier plan ${index + 1}, ${money(point.cost.total, network)}`,
      plan: point.plan,
    })),
    AS_IT_STANDS,
  ];
}
