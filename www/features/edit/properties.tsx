/** What can be set on a bus, a corridor and a unit. The inspector and the tables show the same fields. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Bus, Corridor, Network, Unit } from "#engine/types";
import {
  type Cell,
  CheckField,
  NumberField,
  type Option,
  SelectField,
  TextField,
} from "../../shared/components/index.ts";
import { editStudy, setField, study } from "../../shared/state/study.ts";
import type { TermName } from "../../shared/terms.ts";
import { changeCorridor, renumberBus } from "./operations.ts";

interface Placement {
  label: string;
  unit: string | undefined;
  term: TermName | undefined;
  path: string;
  bare: boolean;
}

export interface Property<Item> {
  key: keyof Item & string;
  label: string;
  unit?: string | ((network: Network) => string);
  term?: TermName;
  /** Folded away in the inspector, and left out of the table. */
  advanced?: boolean;
  field(placement: Placement, item: Item, index: number): JSX.Element;
  /** What is sorted and exported, if not the stored value. */
  value?(item: Item): Cell;
}

const number = (placement: Placement): JSX.Element => <NumberField {...placement} />;
const whole = (placement: Placement): JSX.Element => <NumberField {...placement} integer />;
const limit = (placement: Placement): JSX.Element => (
  <NumberField {...placement} optional placeholder="No limit" />
);
const unknown = (placement: Placement): JSX.Element => (
  <NumberField {...placement} optional placeholder="Unknown" />
);

const BUS_KINDS: Option<Bus["kind"]>[] = [
  { value: "load", label: "Load" },
  { value: "voltage", label: "Holds voltage" },
  { value: "slack", label: "Slack" },
  { value: "isolated", label: "Out of service" },
];

const UNIT_KINDS: Option<Unit["kind"]>[] = [
  { value: "thermal", label: "Thermal" },
  { value: "wind", label: "Wind" },
];

/** A number that is taken is turned away here, since merging two buses' lines could not be told apart after. */
function BusNumber({ placement, bus }: { placement: Placement; bus: Bus }): JSX.Element {
  const [taken, setTaken] = useState<{ by: number; for: Bus } | null>(null);
  const renumber = (id: number | null): void => {
    if (id === null) return;
    if (study.peek().network.buses.some((other) => other.id === id)) setTaken({ by: id, for: bus });
    else editStudy((before) => renumberBus(before, bus.id, id));
  };
  const error = taken?.for === bus ? `There is already a bus ${taken.by}.` : undefined;
  return <NumberField {...placement} integer error={error} onChange={renumber} />;
}

export const BUS_PROPERTIES: Property<Bus>[] = [
  { key: "id", label: "Number", field: (placement, bus) => <BusNumber placement={placement} bus={bus} /> },
  { key: "name", label: "Name", field: (placement) => <TextField {...placement} /> },
  { key: "pd_mw", label: "Demand", unit: "MW", field: number },
  { key: "qd_mvar", label: "Reactive demand", unit: "MVAr", term: "reactive", field: number },
  {
    key: "kind",
    label: "Role",
    term: "slack",
    field: (placement) => <SelectField {...placement} options={BUS_KINDS} />,
  },
  { key: "vmin_pu", label: "Lowest voltage", unit: "p.u.", advanced: true, field: number },
  { key: "vmax_pu", label: "Highest voltage", unit: "p.u.", advanced: true, field: number },
  { key: "base_kv", label: "Nominal voltage", unit: "kV", advanced: true, field: number },
  { key: "bs_mvar", label: "Shunt injection", unit: "MVAr", advanced: true, field: number },
  { key: "gs_mw", label: "Shunt draw", unit: "MW", advanced: true, field: number },
];

/** A whole number that the study's plan depends on. */
function planned(key: "from" | "to" | "max_new"): Property<Corridor>["field"] {
  return (placement, _, index) => (
    <NumberField
      {...placement}
      integer
      onChange={(value) => editStudy((before) => changeCorridor(before, index, { [key]: value }))}
    />
  );
}

function corridorInService(placement: Placement, _: Corridor, index: number): JSX.Element {
  const set = (in_service: boolean): void =>
    editStudy((before) => changeCorridor(before, index, { in_service }));
  return <CheckField {...placement} onChange={set} />;
}

export const CORRIDOR_PROPERTIES: Property<Corridor>[] = [
  { key: "from", label: "From bus", field: planned("from") },
  { key: "to", label: "To bus", field: planned("to") },
  { key: "existing", label: "Circuits today", term: "circuit", field: whole },
  { key: "max_new", label: "Most to add", term: "candidate", field: planned("max_new") },
  { key: "cost", label: "Cost of one", unit: (network) => network.cost_unit, field: number },
  { key: "rating_mva", label: "Rating", unit: "MVA", term: "rating", field: limit },
  { key: "x_pu", label: "Reactance", unit: "p.u.", term: "per-unit", field: number },
  { key: "r_pu", label: "Resistance", unit: "p.u.", field: number },
  { key: "b_pu", label: "Line charging", unit: "p.u.", advanced: true, field: number },
  { key: "tap", label: "Tap ratio", advanced: true, field: number },
  { key: "shift_deg", label: "Phase shift", unit: "°", advanced: true, field: number },
  { key: "angle_min_deg", label: "Least angle", unit: "°", advanced: true, field: limit },
  { key: "angle_max_deg", label: "Greatest angle", unit: "°", advanced: true, field: limit },
  { key: "in_service", label: "In service", advanced: true, field: corridorInService },
];

/** The price of each MWh, if the unit's cost is a straight line. */
function priceOf({ cost }: Unit): number | null {
  if (!cost || !("polynomial" in cost) || cost.polynomial.slice(0, -2).some((term) => term !== 0))
    return null;
  return cost.polynomial.at(-2) ?? 0;
}

function unitPrice(placement: Placement, unit: Unit): JSX.Element {
  const set = (price: number | null): void =>
    setField(placement.path, price === null ? null : { polynomial: [price, 0] });
  const placeholder = unit.cost ? "A curve" : "Free";
  return (
    <NumberField {...placement} optional placeholder={placeholder} value={priceOf(unit)} onChange={set} />
  );
}

export const UNIT_PROPERTIES: Property<Unit>[] = [
  { key: "bus", label: "At bus", field: whole },
  { key: "kind", label: "Kind", field: (placement) => <SelectField {...placement} options={UNIT_KINDS} /> },
  { key: "pmax_mw", label: "Capacity", unit: "MW", field: limit },
  { key: "p_mw", label: "Set output", unit: "MW", term: "dispatch", field: number },
  { key: "pmin_mw", label: "Least output", unit: "MW", field: limit },
  { key: "cost", label: "Running cost", unit: "$/MWh", field: unitPrice, value: priceOf },
  { key: "qmin_mvar", label: "Least reactive", unit: "MVAr", advanced: true, field: limit },
  { key: "qmax_mvar", label: "Most reactive", unit: "MVAr", advanced: true, field: limit },
  { key: "v_set_pu", label: "Voltage held", unit: "p.u.", advanced: true, field: number },
  { key: "subtransient_pu", label: "Subtransient reactance", unit: "p.u.", advanced: true, field: unknown },
  {
    key: "in_service",
    label: "In service",
    advanced: true,
    field: (placement) => <CheckField {...placement} />,
  },
];

export function unitOf<Item>({ unit }: Property<Item>, network: Network): string | undefined {
  return typeof unit === "function" ? unit(network) : unit;
}
