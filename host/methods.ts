/** The methods of planning, as the engine's registry describes them. */

import type { Method, Parameters, Physics } from "#engine/types";
import registry from "./methods.generated.ts";

export interface MethodEntry {
  name: Method;
  label: string;
  description: string;
  /** The physics that it serves. */
  physics: readonly Physics[];
  /** Whether one trial is like any other. */
  deterministic: boolean;
  /** Whether its trials need a mixed-integer solver. */
  needs_solver: boolean;
  /** Whether a proof may follow its search, under DC physics. */
  proof_follows: boolean;
  /** The parameters that it reads. */
  parameters: readonly (keyof Parameters)[];
}

export const METHODS: Record<Method, MethodEntry> = registry;

export const METHOD_NAMES: Method[] = Object.values(METHODS).map(({ name }) => name);

/** What a method does, and any limit on its physics. */
export function describeMethod({ description, physics }: MethodEntry): string {
  if (!physics.includes("ac")) return `${description} DC only.`;
  return physics.length === 1 ? `${description} AC only.` : description;
}

/** Such as "Snake Optimizer (so)". */
export function methodName(method: Method): string {
  return `${METHODS[method].label} (${method})`;
}
