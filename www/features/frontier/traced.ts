import type { FrontierResult, Study } from "#engine/types";

export interface Traced {
  /** The inputs of its run. */
  study: Study;
  result: FrontierResult;
}
