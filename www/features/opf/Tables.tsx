/** An optimal power flow in figures. Each row leads to its place on the diagram. */

import type { JSX } from "preact";
import type { BindingLimit, Network, OpfBranch, OpfBus, OpfGenerator, OpfResult, Study } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { type OpfFigure, opfFigures } from "../../../host/jobs/opf.ts";
import { Card, type Column, Table } from "../../shared/components/index.ts";
import { EQUIPMENT_NAMES } from "../../shared/diagram/describe.ts";
import { fixed, significant } from "../../shared/format.ts";

/** The two grids that are compared. */
export interface Pair {
  planned: OpfResult;
  today: OpfResult;
}

function difference(after: number | null | undefined, before: number | null | undefined): number | null {
  return after == null || before == null ? null : after - before;
}

export function Comparison({ planned, today }: Pair): JSX.Element {
  const column = (label: string, value: (figure: OpfFigure) => number | null): Column<OpfFigure> => ({
    label,
    value,
    render: (figure) => {
      const amount = value(figure);
      return amount === null ? "–" : fixed(amount, figure.unit === "$/h" ? 0 : figure.decimals);
    },
  });
  const columns: Column<OpfFigure>[] = [
    { label: "Figure", value: ({ name, unit }) => (unit ? `${name}, ${unit}` : name) },
    column("Without", ({ of }) => of(today)),
    column("With the plan", ({ of }) => of(planned)),
    column("Change", ({ of }) => difference(of(planned), of(today))),
  ];
  return (
    <div class="card">
      <Table title="With and without the plan" rows={opfFigures([planned, today])} columns={columns} />
    </div>
  );
}

function Binding({ opf }: { opf: OpfResult }): JSX.Element {
  if (opf.binding.length === 0)
    return (
      <Card title="Binding limits">
        {opf.security?.contingencies
          ? "No limit of the intact network binds. Limits that bind after a contingency are not listed."
          : "No limit of the network holds this dispatch back."}
      </Card>
    );
  const byCorridor = new Map(opf.branches.map((branch) => [branch.corridor, branch]));
  const rent = ({ corridor }: BindingLimit): number | null =>
    corridor === null ? null : (byCorridor.get(corridor)?.rent ?? null);
  const columns: Column<BindingLimit>[] = [
    { label: "Limit", value: ({ name }) => name },
    { label: "Held at", value: ({ limit, unit }) => `${significant(limit)} ${unit}` },
    { label: "Rent", unit: "$/h", decimals: 0, value: rent },
  ];
  return (
    <div class="card">
      <Table
        title="Binding limits"
        rows={opf.binding}
        columns={columns}
        placeOf={({ corridor, bus }) => (corridor !== null ? { corridor } : bus === null ? null : { bus })}
      />
    </div>
  );
}

function busColumns(network: Network, opf: OpfResult, pair: Pair | null): Column<OpfBus>[] {
  const index = new Map(network.buses.map(({ id }, at) => [id, at]));
  const at = ({ id }: OpfBus): number => index.get(id) ?? -1;
  const priceIn = (result: OpfResult, bus: OpfBus): number | null => result.buses[at(bus)]?.price ?? null;
  const price = (label: string, result: OpfResult): Column<OpfBus> => ({
    label,
    unit: "$/MWh",
    decimals: 2,
    value: (bus) => priceIn(result, bus),
  });
  return [
    { label: "Bus", value: (bus) => `${bus.id} ${network.buses[at(bus)]?.name ?? ""}`.trim() },
    ...(pair ? [price("Without", pair.today), price("With the plan", pair.planned)] : [price("Price", opf)]),
    { label: "Demand", unit: "MW", decimals: 1, value: (bus) => opf.snapshot?.demand_mw[at(bus)] ?? null },
  ];
}

function unitColumns({ physics }: Study, opf: OpfResult): Column<OpfGenerator>[] {
  const kinds = new Map(opf.generators.map((unit, index) => [unit, opf.snapshot?.generator_kind[index]]));
  const name = (unit: OpfGenerator): string => {
    const kind = kinds.get(unit) ?? "thermal";
    return `${kind === "thermal" ? "Unit" : EQUIPMENT_NAMES[kind]} at ${unit.bus}`;
  };
  const reactive: Column<OpfGenerator> = {
    label: "Reactive",
    unit: "MVAr",
    decimals: 1,
    value: (unit) => unit.q_mvar,
  };
  return [
    { label: "Source", value: name },
    { label: "Output", unit: "MW", decimals: 1, value: (unit) => unit.p_mw },
    { label: "Capacity", unit: "MW", decimals: 1, value: (unit) => unit.pmax_mw },
    ...(physics === "ac" ? [reactive] : []),
    { label: "Marginal cost", unit: "$/MWh", decimals: 2, value: (unit) => unit.marginal_cost },
    {
      label: "Held at",
      value: ({ at_limit }) =>
        at_limit && { min: "Minimum", max: "Maximum", fixed: "Fixed output" }[at_limit],
    },
  ];
}

const branchColumns = (network: Network): Column<OpfBranch>[] => [
  {
    label: "Branch",
    value: ({ corridor, from, to }) =>
      corridor === null ? `Link ${from}-${to}` : corridorName(network, corridor),
  },
  { label: "Flow", unit: "MW", decimals: 1, value: (branch) => branch.flow_mw },
  { label: "Loading", unit: "%", decimals: 0, value: ({ loading }) => loading && loading * 100 },
  { label: "Price difference", unit: "$/MWh", decimals: 2, value: (branch) => branch.price_difference },
  { label: "Rent", unit: "$/h", decimals: 0, value: (branch) => branch.rent },
];

export function Details({
  study,
  opf,
  pair,
}: {
  study: Study;
  opf: OpfResult;
  pair: Pair | null;
}): JSX.Element {
  return (
    <>
      <div class="columns">
        <div class="card">
          <Table
            title="Nodal prices"
            rows={opf.buses}
            columns={busColumns(study.network, opf, pair)}
            placeOf={({ id }) => ({ bus: id })}
          />
        </div>
        <Binding opf={opf} />
      </div>
      <div class="card">
        <Table
          title="Outputs"
          rows={opf.generators}
          columns={unitColumns(study, opf)}
          placeOf={({ bus }) => ({ bus })}
        />
      </div>
      <div class="card">
        <Table
          title="Congestion rent by branch"
          rows={opf.branches.toSorted((a, b) => Math.round(b.rent) - Math.round(a.rent))}
          columns={branchColumns(study.network)}
          placeOf={({ corridor, from, to }) =>
            corridor === null ? [{ bus: from }, { bus: to }] : { corridor }
          }
        />
      </div>
    </>
  );
}
