/** The grid as it stands: intact, at peak demand, with nothing built. */

import { useMemo } from "preact/hooks";
import type { Network, Snapshot, Study } from "#engine/types";
import { NOTICEABLE_MW } from "../../shared/diagram/model.ts";
import { fixed, sum } from "../../shared/format.ts";
import { intactOnly } from "../../shared/plan/states.ts";
import { pool } from "../../shared/state/engine.ts";
import { NO_PLAN } from "../../shared/state/study.ts";
import { type Answer, useAnswer } from "../../shared/state/useEngine.ts";

/** Beyond this many buses a plain power flow stands in for the check, which would keep the user waiting. */
const MOST_CHECKED_BUSES = 300;
const MOST_NAMED_BUSES = 4;

export interface Today {
  headline: string;
  detail: string;
  snapshot: Snapshot | null;
}

function asItStands(study: Study): Study {
  const intact = intactOnly(study);
  return {
    ...intact,
    plan: NO_PLAN,
    equipment: { reactive: null, compensation: [], storage: null, units: [], limiters: null },
    operation: { ...study.operation, days: [], stages: study.operation.stages.slice(-1), uncertainty: null },
    criteria: { ...intact.criteria, max_l_index: null, budget: null, accept_existing: false },
  };
}

function strandedBuses({ buses, corridors, links, units }: Network): string {
  const built = [...corridors.filter(({ existing, in_service }) => existing > 0 && in_service), ...links];
  const reached = new Set(built.flatMap(({ from, to }) => [from, to]));
  const ids = buses
    .filter(({ id, kind }) => kind !== "isolated" && !reached.has(id))
    .map(({ id }) => `${id}`);
  if (ids.length === 0 || buses.length === 1) return "";
  if (ids.length > MOST_NAMED_BUSES) return `${ids.length} buses have no circuit yet.`;
  const idle = sum(
    units
      .filter(({ bus, in_service }) => in_service && ids.includes(`${bus}`))
      .map(({ pmax_mw }) => pmax_mw ?? 0),
  );
  const list = new Intl.ListFormat("en-GB").format(ids);
  return `${ids.length === 1 ? `Bus ${list} has` : `Buses ${list} have`} ${idle > 0 ? `${fixed(idle)} MW of generation but ` : ""}no circuit yet.`;
}

async function checkToday(study: Study, signal: AbortSignal): Promise<Today> {
  const check = await pool.call("check", { study }, { signal, urgent: true });
  const snapshot = check.states[0]?.snapshot ?? null;
  const [demand, shed] = [sum(snapshot?.demand_mw ?? []), sum(snapshot?.shed_mw ?? [])];
  const found = { snapshot, detail: strandedBuses(study.network) };
  if (shed > NOTICEABLE_MW) {
    return {
      ...found,
      headline: `As it stands, this grid leaves ${fixed(shed, shed < 10 ? 1 : 0)} of ${fixed(demand)} MW unserved.`,
    };
  }
  if (check.status === "feasible")
    return { ...found, headline: `While intact, this grid serves all ${fixed(demand)} MW.` };
  const headline = snapshot
    ? "As it stands, this grid breaks its limits."
    : "As it stands, this grid could not be solved.";
  const worst = await pool.call(
    "worst_violation",
    { violations: check.violations },
    { signal, urgent: true },
  );
  return { ...found, headline, detail: worst?.message ?? "" };
}

async function flowToday(study: Study, signal: AbortSignal): Promise<Today> {
  const flow = await pool.call("flow", { study }, { signal, urgent: true });
  const headline = flow.snapshot
    ? `This grid of ${fixed(study.network.buses.length)} buses carries ${fixed(sum(flow.snapshot.demand_mw))} MW.`
    : "As it stands, this grid has no power flow.";
  return {
    headline,
    detail: flow.summary,
    snapshot: flow.snapshot,
  };
}

export function useToday(study: Study): Answer<Today> {
  const { network, physics, operation, criteria, forecast } = study;
  const subject = useMemo(
    () => asItStands(study),
    [network, physics, operation, criteria.voltage_pu, forecast],
  );
  const solve = network.buses.length > MOST_CHECKED_BUSES ? flowToday : checkToday;
  return useAnswer((signal) => solve(subject, signal), [subject]);
}
