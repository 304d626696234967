/** Settings that a study may hold to no effect, and why. */

import type { Study } from "#engine/types";
import { METHODS } from "../../../host/methods.ts";
import { hasContingencies } from "../../../host/security.ts";
import { valueAt } from "./path.ts";

interface Rule {
  /** The setting, as the subject of a sentence. */
  name: string;
  /** The rest of the sentence, or false while the setting applies. */
  why(study: Study): string | false;
}

function needsAc({ physics }: Study): string | false {
  return physics !== "ac" && "needs AC physics. Under DC it has no effect.";
}

function needsOutages({ criteria }: Study): string | false {
  return !hasContingencies(criteria) && "applies after an outage, and the study has none.";
}

const RULES: Record<string, Rule> = {
  "criteria.emergency_rating": { name: "An emergency rating", why: needsOutages },
  "criteria.emergency_voltage": {
    name: "An emergency voltage range",
    why: (study) => needsAc(study) || needsOutages(study),
  },
  "criteria.redispatch": { name: "A limit on redispatch", why: needsOutages },
  "criteria.radial_loss": { name: "The rule on radial load", why: needsOutages },
  "criteria.max_l_index": { name: "An L-index limit", why: needsAc },
  "criteria.voltage_pu": { name: "A voltage range", why: needsAc },
  "equipment.reactive": { name: "An offer of reactive sources", why: needsAc },
  "equipment.limiters": {
    name: "An offer of limiters",
    why: ({ criteria }) =>
      criteria.max_fault_current_pu === null && "needs a cap on fault current. Without one, none is built.",
  },
  "operation.discount_rate": {
    name: "A discount rate",
    why: ({ operation }) => operation.stages.length === 0 && "needs stages. Without them it has no effect.",
  },
  "search.trials": {
    name: "The number of trials",
    why: ({ search }) =>
      METHODS[search.method].deterministic && "has no effect on this method, whose trials are all alike.",
  },
};

/** Why the setting at a path has no effect. Undefined if it has. */
export function whyMoot(study: Study, path: string): string | undefined {
  const why = RULES[path]?.why(study);
  return why ? `${RULES[path]?.name} ${why}` : undefined;
}

/** A sentence for each setting that is set, and has no effect. */
export function mootSettings(study: Study): string[] {
  return Object.keys(RULES).flatMap((path) =>
    valueAt(study, path) == null ? [] : (whyMoot(study, path) ?? []),
  );
}
