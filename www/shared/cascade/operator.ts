import type { Study } from "#engine/types";
import { counted } from "../format.ts";

/** Why a plan that survives every outage may still black out. */
export function operatorSentence({ cascade: { operator_after } }: Study): string {
  if (operator_after === null)
    return "No operator steps in: overloaded lines trip before anyone can redispatch. So even a plan that is secure with redispatch may lose load.";
  const time = operator_after === 0 ? "at once" : `after ${counted(operator_after, "round")} of trips`;
  return `An operator steps in ${time}, redispatches, and sheds load last.`;
}
