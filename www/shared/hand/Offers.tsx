import type { JSX } from "preact";
import type { Plan, Study } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { Card, type Column, SelectField, Stepper, Table } from "../components/index.ts";
import { corridorOf, newCircuits } from "../diagram/model.ts";
import { percent, sum } from "../format.ts";
import { setCompensation, stepCircuit, stepStorage, stepUnit } from "./edits.ts";

export interface Editing {
  study: Study;
  plan: Plan;
  onChange(plan: Plan): void;
}

type Props = Editing & { stage: number };

export interface Site {
  name: string;
  bus: number;
  noun: string;
  size: number;
  count: number;
  most: number;
  step(step: 1 | -1): Plan;
}

function Corridors({ study: { network, equipment }, plan, stage, onChange }: Props): JSX.Element | null {
  const added = newCircuits(network, plan);
  const compensable = equipment.compensation.length > 0;
  const rows = network.corridors
    .map((corridor, index) => ({
      ...corridor,
      index,
      name: corridorName(network, index),
      added: added[index] ?? 0,
    }))
    .filter(({ max_new, in_service }) => in_service && (max_new > 0 || compensable));
  const shareOn = (index: number): number =>
    plan.compensation.find((entry) => corridorOf(network, entry) === index)?.reactance_share ?? 0;
  const shares = [0, ...equipment.compensation.map((type) => type.reactance_share)];

  const columns: Column<(typeof rows)[number]>[] = [
    { label: "Corridor", value: (row) => row.name },
    { label: "Each", unit: network.cost_unit, value: (row) => row.cost },
    {
      label: "New",
      value: (row) => row.added,
      render: (row) => (
        <Stepper
          noun={`circuit on ${row.name}`}
          value={row.added}
          max={row.max_new}
          onChange={(count) =>
            onChange(stepCircuit(plan, network, row.index, count > row.added ? 1 : -1, stage))
          }
        />
      ),
    },
  ];
  if (compensable) {
    columns.push({
      label: "Compensation",
      value: (row) => shareOn(row.index),
      render: (row) => (
        <SelectField
          bare
          label={`Compensation on ${row.name}`}
          disabled={row.existing + row.added === 0}
          options={shares.map((value) => ({ value, label: value > 0 ? percent(value) : "None" }))}
          value={shareOn(row.index)}
          onChange={(share) => onChange(setCompensation(plan, network, row.index, share, stage))}
        />
      ),
    });
  }
  if (rows.length === 0) return null;
  return (
    <Card title="Circuits">
      <Table
        bare
        title="Candidate corridors"
        rows={rows}
        columns={columns}
        placeOf={({ index }) => ({ corridor: index })}
      />
    </Card>
  );
}

export function sitesOf({ study: { network, equipment }, plan, stage }: Props): Site[] {
  const total = (entries: { count: number }[]): number => sum(entries.map(({ count }) => count));
  const { storage } = equipment;
  const live = network.buses.filter(({ kind }) => kind !== "isolated").map(({ id }) => id);
  const stores = storage
    ? (storage.buses ?? live).map((bus) => ({
        name: `Storage at ${bus}`,
        bus,
        noun: `storage unit at bus ${bus}`,
        size: storage.unit_mw,
        count: total(plan.storage.filter((entry) => entry.bus === bus)),
        most: storage.max_units,
        step: (step: 1 | -1) => stepStorage(plan, bus, step, stage),
      }))
    : [];
  const units = equipment.units.map((offer) => ({
    name: `${offer.kind === "wind" ? "Wind" : "Thermal"} at ${offer.bus}`,
    bus: offer.bus,
    noun: `${offer.kind} unit at bus ${offer.bus}`,
    size: offer.unit_mw,
    count: total(plan.units.filter(({ bus, kind }) => bus === offer.bus && kind === offer.kind)),
    most: offer.max_units,
    step: (step: 1 | -1) => stepUnit(plan, offer, step, stage),
  }));
  return [...stores, ...units];
}

function Sites(props: Props): JSX.Element | null {
  const sites = sitesOf(props);
  if (sites.length === 0) return null;
  const stepper = ({ noun, count, most, step }: Site): JSX.Element => (
    <Stepper
      noun={noun}
      value={count}
      max={most}
      onChange={(next) => props.onChange(step(next > count ? 1 : -1))}
    />
  );
  return (
    <Card title="Storage and generation">
      <Table
        bare
        title="Sites"
        rows={sites}
        placeOf={({ bus }) => ({ bus })}
        columns={[
          { label: "Site", value: (site) => site.name },
          { label: "Each", unit: "MW", value: (site) => site.size },
          { label: "New", value: (site) => site.count, render: stepper },
        ]}
      />
    </Card>
  );
}

/** Everything that the study offers, with how much of it the plan takes. */
export function Offers(props: Props): JSX.Element {
  return (
    <>
      <Sites {...props} />
      <Corridors {...props} />
    </>
  );
}
