/** A difference between two studies, in the words of the page's own fields. */

import type { Method, Plan, Study } from "#engine/types";
import { planText } from "../../../host/format.ts";
import { METHODS } from "../../../host/methods.ts";
import { LEFT_TO_PRESET } from "../../../host/security.ts";
import { PARAMETER_LABELS } from "../form/parameters.ts";
import { capitalised, counted, significant } from "../format.ts";
import { valueAt } from "../state/path.ts";
import type { Difference } from "./differences.ts";

/** A field that is not listed is named after its key. `%` shows a share, and `$` stands for the cost unit. */
const FIELDS: Record<string, [label: string, unit?: string]> = {
  physics: ["Physics"],
  plan: ["Plan"],
  "criteria.security": ["Outages"],
  "criteria.rules": ["Rules"],
  "criteria.contingencies": ["Also lost"],
  "criteria.contingency_list": ["Named contingencies"],
  "criteria.emergency_rating": ["Emergency rating", "% of normal"],
  "criteria.emergency_voltage": ["Emergency voltages", "p.u."],
  "criteria.redispatch": ["Redispatch", "% of capacity"],
  "criteria.radial_loss": ["Load that an outage cuts off"],
  "criteria.accept_existing": ["Accept existing violations"],
  "criteria.budget": ["Budget", "$"],
  "criteria.max_l_index": ["Largest L-index"],
  "criteria.max_fault_current_pu": ["Largest fault current"],
  "criteria.max_blackout_mw": ["Worst blackout"],
  "criteria.max_mean_blackout_mw": ["Mean blackout"],
  "criteria.voltage_pu": ["Voltage range"],
  "operation.demand_scale": ["Demand", "%"],
  "operation.capacity_scale": ["Unit capacity", "%"],
  "operation.discount_rate": ["Discounting", "%"],
  "economics.operating_cost": ["Count the cost of generation"],
  "economics.shedding_dollars_per_mwh": ["Price of unserved load"],
  "economics.annualise": ["Annualise investments"],
  "economics.annualise.rate": ["Discount rate", "%"],
  "equipment.reactive": ["Offer of reactive sources"],
  "equipment.compensation": ["Types of series compensation"],
  "equipment.storage": ["Offer of storage"],
  "equipment.units": ["Sites for generating units"],
  "equipment.limiters": ["Offer of limiters"],
  "search.evaluations": ["Plans a trial"],
  "search.target": ["Target cost", "$"],
  "search.prove": ["Seek a proof"],
  "frontier.objectives": ["Objectives"],
  "frontier.grid": ["Caps on each objective"],
  "frontier.evaluations": ["Plans tried for each cap"],
  "frontier.budgets": ["Budgets", "$"],
  "compare.methods": ["Methods compared"],
  "compare.trials": ["Trials of each method"],
  "compare.evaluations": ["Plans a trial of the comparison"],
  "sweep.rates": ["Discount rates", "%"],
  "cascade.trip": ["Lines to trip"],
  "cascade.triggers": ["Triggers"],
  "cascade.operator_after": ["An operator acts after", "rounds"],
  "cascade.overload_margin": ["Overload margin", "%"],
};

/** By the last key of a path. */
const KEYS: Record<string, [label: string, unit?: string]> = {
  pd_mw: ["demand"],
  qd_mvar: ["reactive demand"],
  p_mw: ["output"],
  pmax_mw: ["largest output"],
  pmin_mw: ["least output"],
  r_pu: ["resistance"],
  x_pu: ["reactance"],
  b_pu: ["charging"],
  qmax_mvar: ["largest reactive output"],
  qmin_mvar: ["least reactive output"],
  v_set_pu: ["voltage set point"],
  vmax_pu: ["highest voltage"],
  vmin_pu: ["lowest voltage"],
  rating_b_mva: ["rating B"],
  rating_c_mva: ["rating C"],
  existing: ["circuits"],
  max_new: ["most new circuits"],
  cost: ["cost", "$"],
  id: ["number"],
  demand_scale: ["demand", "%"],
  capacity_scale: ["unit capacity", "%"],
  cost_factor: ["present value", "%"],
  load: ["demand", "%"],
  wind: ["wind", "%"],
};

const SUFFIXES: [suffix: string, unit: string][] = [
  ["dollars_per_mwh", "$/MWh"],
  ["_mw", "MW"],
  ["_mwh", "MWh"],
  ["_mvar", "MVAr"],
  ["_mva", "MVA"],
  ["_pu", "p.u."],
  ["_kv", "kV"],
  ["_deg", "°"],
  ["_s", "s"],
];

const VALUES: Record<string, Record<string, string>> = {
  physics: { ac: "AC", dc: "DC", "dc-losses": "DC with losses" },
  "criteria.security": { none: "none", circuit: "N-1", corridor: "whole corridors" },
  "criteria.rules": { textbook: "Textbook", utility: "Utility" },
  "criteria.contingencies": {
    units: "each unit",
    stores: "each store",
    links: "each DC link",
    buses: "each bus",
  },
  "criteria.emergency_rating": { B: "rating B", C: "rating C" },
  "criteria.radial_loss": { allow: "may be lost", forbid: "must be served" },
};

/** Sections whose name adds nothing to that of a field. */
const SILENT = [
  "network",
  "criteria",
  "operation",
  "economics",
  "equipment",
  "search",
  "parameters",
  "annualise",
];
const PRESET_PATHS = Object.keys(LEFT_TO_PRESET).map((key) => `criteria.${key}`);
const MOST_LISTED = 6;

/** `cost_per_mw` is not in MW. */
function suffixOf(key: string): [suffix: string, unit: string] | undefined {
  return SUFFIXES.find(([suffix]) => key.endsWith(suffix) && !key.endsWith(`_per${suffix}`));
}

function wordsOf(key: string): string {
  const [suffix = ""] = suffixOf(key) ?? [];
  const stem = key.slice(0, key.length - suffix.length) || "running cost";
  return (
    KEYS[key]?.[0] ?? (PARAMETER_LABELS as Record<string, string>)[key] ?? stem.replaceAll("_", " ").trim()
  );
}

function rowName(table: string, index: number, row: Record<string, unknown> | undefined): string {
  if (table === "contingency_list") return `contingency ${index + 1}`;
  if (table === "buses") return `bus ${row?.id}`;
  const noun = wordsOf(table).replace(/s$/, "");
  if (row && "from" in row) return `${noun} ${row.from}-${row.to}`;
  return `${noun} ${index + 1}${row && "bus" in row ? ` at bus ${row.bus}` : ""}`;
}

function labelOf(path: string, study: Study): string {
  const keys = path.split(".");
  const isIndex = (key = ""): boolean => /^\d+$/.test(key);
  const parts = keys.flatMap((key, at) => {
    if (isIndex(keys[at + 1]) || (SILENT.includes(key) && at < keys.length - 1)) return [];
    if (!isIndex(key)) return [wordsOf(key)];
    const row = valueAt(study, keys.slice(0, at + 1).join(".")) as Record<string, unknown> | undefined;
    return [rowName(keys[at - 1] ?? "", Number(key), row)];
  });
  return FIELDS[path]?.[0] ?? capitalised(parts.join(", "));
}

function textOf(value: unknown, path: string, study: Study, digits: number): string {
  const key = path.slice(path.lastIndexOf(".") + 1);
  const unit = FIELDS[path]?.[1] ?? KEYS[key]?.[1] ?? suffixOf(key)?.[1] ?? "";
  if (path === "plan") return planText(value as Plan, study.network) || "nothing";
  if (value == null && study.criteria.rules === "utility" && PRESET_PATHS.includes(path))
    return "as the preset";
  if (value == null || value === "") return "not set";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "number") {
    if (unit === "%") return `${significant(value * 100, digits)}%`;
    const figure = unit || !Number.isInteger(value) ? significant(value, digits) : String(value);
    if (unit.startsWith("%")) return figure + unit;
    return `${figure} ${unit === "$" ? study.network.cost_unit : unit}`.trim();
  }
  if (typeof value === "string")
    return key.startsWith("method")
      ? (METHODS[value as Method]?.label ?? value)
      : (VALUES[path]?.[value] ?? value);
  if (!Array.isArray(value)) return "set";
  if (value.length === 0) return "none";
  if (value.some((item) => typeof item === "object")) return String(value.length);
  if (value.length > MOST_LISTED) return counted(value.length, "value");
  return value.map((item) => textOf(item, path, study, digits)).join(", ");
}

export interface Worded {
  label: string;
  before: string;
  after: string;
}

export function worded({ path, before, after }: Difference, studies: [before: Study, after: Study]): Worded {
  const texts = (digits: number): [string, string] => [
    textOf(before, path, studies[0], digits),
    textOf(after, path, studies[1], digits),
  ];
  const [was, is] = [texts(6), texts(15)].find(([one, other]) => one !== other) ?? [texts(6)[0], "changed"];
  return { label: labelOf(path, studies[1]), before: was, after: is };
}
