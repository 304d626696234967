/** A rough guess at how long a search takes, from the study's size. */

import type { Study } from "#engine/types";
import { roughContingencyCount } from "../../../host/security.ts";
import { counted, fixed, sum } from "../../shared/format.ts";

const DEFAULT_LIMIT_S = 60;
/** Shorter waits need no warning. */
const WORTH_SAYING_S = 5;
/** For each bus, candidate and state, on a two-core laptop. */
const SECONDS_EACH = { ac: 5e-4, dc: 5e-5, "dc-losses": 2e-4 };

function stateCount({ network, operation, criteria }: Study): number {
  const periods = Math.max(sum(operation.days.map((day) => day.periods.length)), 1);
  const scenarios = operation.uncertainty
    ? operation.uncertainty.given.length || operation.uncertainty.scenarios
    : 1;
  const outages = roughContingencyCount(criteria, network);
  return Math.max(operation.stages.length, 1) * scenarios * periods * (1 + outages);
}

/** A sentence for a study that will take a while, else nothing. */
export function timeWarning(study: Study): string {
  const candidates = study.network.corridors.filter(({ max_new }) => max_new > 0).length;
  const states = stateCount(study);
  const seconds = SECONDS_EACH[study.physics] * study.network.buses.length * candidates * states;
  const limit = study.search.time_limit_s ?? DEFAULT_LIMIT_S;
  if (Math.min(seconds, limit) < WORTH_SAYING_S) return "";
  const rounded = Number(seconds.toPrecision(1));
  const wait = rounded < limit ? `roughly ${fixed(rounded)} s` : `its whole time limit of ${fixed(limit)} s`;
  return `With ${counted(candidates, "candidate")} and ${counted(states, "state")}, the search may take ${wait}. Stop keeps the best plan so far.`;
}
