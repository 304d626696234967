/** A study's settings in words. */

import type { Criteria, Ending, Physics, PlanResult, PlanStatus, Study } from "#engine/types";
import { duration } from "../../../host/format.ts";
import { methodName } from "../../../host/methods.ts";
import { ruleRows } from "../../../host/security.ts";
import { counted, fixed, money, percent, significant, sum, wholeCost } from "../format.ts";
import { mootSettings } from "../state/applicability.ts";

/** A setting that does not apply has no text. */
type Setting = [name: string, text: string | false | null | undefined];

const PHYSICS: Record<Physics, string> = {
  dc: "DC power flow: active power, without losses",
  "dc-losses": "DC power flow with piecewise-linear losses",
  ac: "AC power flow, with voltages and reactive power",
};

const STATUSES: Record<PlanStatus, string> = {
  optimal: "Proven cheapest",
  feasible: "Passes the full check; not proven cheapest",
  infeasible: "Proven to have no solution",
  "not-found": "No plan was found",
};

const ENDINGS: Record<Ending, string> = {
  finished: "It ran to its end",
  target: "It met its target",
  "time-limit": "The time limit cut it short, so another run may differ",
  stopped: "It was stopped, so another run may differ",
};

function networkSettings({ network, operation, physics }: Study, { redispatch }: Criteria): Setting[] {
  const { buses, corridors, units } = network;
  const parts = [
    counted(buses.length, "bus", "buses"),
    counted(sum(corridors.map((corridor) => corridor.existing)), "circuit"),
    counted(units.length, "unit"),
    `${significant(sum(buses.map((bus) => bus.pd_mw)))} MW of demand`,
  ];
  const { dispatch, days, stages, demand_scale, capacity_scale } = operation;
  const periods = sum(days.map((day) => day.periods.length));
  return [
    ["Network", parts.join(", ")],
    ["Source of the data", network.provenance],
    ["Physics", PHYSICS[physics]],
    [
      "Dispatch",
      redispatch !== null
        ? `${dispatch === "free" ? "Free" : `Fixed (${dispatch})`} while the grid is intact`
        : dispatch === "free"
          ? "Free: reset in every state"
          : `The same in every state (${dispatch})`,
    ],
    ["Demand", demand_scale !== 1 && `${percent(demand_scale)} of the network's own`],
    ["Generating capacity", capacity_scale !== 1 && `${percent(capacity_scale)} of the network's own`],
    [
      "Periods",
      days.length > 0 ? `${counted(periods, "period")} in ${counted(days.length, "day")}` : "Peak demand",
    ],
    ["Stages", stages.length > 0 && `Building in years ${stages.map((stage) => stage.year).join(", ")}`],
    ["Uncertainty", operation.uncertainty && "Loads follow a set of scenarios"],
  ];
}

function offers({ network, equipment }: Study): Setting[] {
  const { reactive, compensation, storage, units, limiters } = equipment;
  const price = (amount: number): string => money(amount, network);
  const open = network.corridors.filter((corridor) => corridor.max_new > 0);
  return [
    [
      "Circuits on offer",
      `${fixed(sum(open.map(({ max_new }) => max_new)))} on ${counted(open.length, "corridor")}`,
    ],
    [
      "Reactive sources",
      reactive && `${price(reactive.fixed_cost)} each, and ${price(reactive.cost_per_mvar)} per MVAr`,
    ],
    ["Series compensation", compensation.map((type) => percent(type.reactance_share)).join(", ")],
    [
      "Storage",
      storage && `Units of ${significant(storage.unit_mw)} MW and ${significant(storage.unit_mwh)} MWh`,
    ],
    ["New generation", units.map((offer) => `${offer.kind} at bus ${offer.bus}`).join(", ")],
    ["Fault current limiters", limiters && `${price(limiters.cost_per_pu)} per p.u.`],
  ];
}

function demands({ criteria, economics, network }: Study): Setting[] {
  const atMost = (limit: number | null, unit: string): string | null =>
    limit === null ? null : `At most ${significant(limit)} ${unit}`;
  const { annualise, operating_cost, shedding_dollars_per_mwh: shedding } = economics;
  const investment = annualise ? `Investment, annualised at ${percent(annualise.rate, 1)}` : "Investment";
  return [
    ["Voltage", criteria.voltage_pu && `${criteria.voltage_pu.join(" to ")} p.u.`],
    ["L-index", atMost(criteria.max_l_index, "")],
    ["Fault current", atMost(criteria.max_fault_current_pu, "p.u.")],
    ["Worst blackout", atMost(criteria.max_blackout_mw, "MW")],
    ["Mean blackout", atMost(criteria.max_mean_blackout_mw, "MW")],
    ["Budget", atMost(criteria.budget, network.cost_unit)],
    ["Costs counted", operating_cost ? `${investment}, and running the grid` : investment],
    ["Unserved load", shedding !== null && `Allowed, at ${significant(shedding)} $/MWh`],
  ];
}

function given(settings: Setting[]): [string, string][] {
  return settings.flatMap(([name, text]): [string, string][] => (text ? [[name, text]] : []));
}

export function studySettings(study: Study, inForce: Criteria = study.criteria): [string, string][] {
  return given([
    ...networkSettings(study, inForce),
    ...offers(study),
    ...ruleRows(study.criteria, inForce),
    ...demands(study),
    ["Set to no effect", mootSettings(study).join(" ")],
  ]);
}

export function searchSettings(result: PlanResult, study: Study): [string, string][] {
  const effort = `${counted(result.evaluations, "plan")} in ${counted(result.trials, "trial")}`;
  return given([
    ["Standing", STATUSES[result.status]],
    ["Lower bound", result.lower_bound !== null && wholeCost(result.lower_bound, study)],
    ["Method", methodName(result.method)],
    ["Seed", String(result.seed)],
    ["Effort", `${effort}, ${duration(result.elapsed_ms)}`],
    ["Ending", ENDINGS[result.ending]],
    ["Solves that did not converge", result.unsolved > 0 && fixed(result.unsolved)],
    ["Notes", result.notes.join(" ")],
  ]);
}
