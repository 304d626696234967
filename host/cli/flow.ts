/** A power flow as the command and the library ask for it. */

import type { FlowResult, Security, Study } from "#engine/types";
import { InputError } from "../errors.ts";
import type { Pool } from "../pool.ts";
import { hasContingencies, securityLevel } from "../security.ts";
import { ruleFlagsGiven, type SecurityFlags, unusedRules } from "./security-flags.ts";

export interface FlowFlags extends SecurityFlags {
  qLimits: boolean;
  repeat: number;
  outages: Security;
}

/** With `outages` or any flag on the rules, each contingency is solved as well. */
export async function solveFlow(
  pool: Pool,
  study: Study,
  flags: Partial<FlowFlags>,
  signal?: AbortSignal,
): Promise<FlowResult> {
  const { qLimits: q_limits, repeat } = flags;
  const [first] = ruleFlagsGiven(flags);
  const outages = flags.outages ?? (first ? securityLevel(study.criteria) : undefined);
  if (!outages) return pool.call("flow", { study, q_limits, repeat }, { signal });
  const criteria = { ...study.criteria, security: outages };
  if (first && !hasContingencies(criteria))
    throw new InputError(`With ${first}, a flow needs outages to solve. Add --outages or --contingencies.`);
  const request = { study: { ...study, criteria }, q_limits, repeat, outages, contingencies: true };
  const flow = await pool.call("flow", request, { signal });
  return { ...flow, warnings: [...flow.warnings, ...unusedRules(flags, "A power flow")] };
}
