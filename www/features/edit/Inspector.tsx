/** The fields of the bus or corridor that is selected on the diagram. */

import { Fragment, type JSX } from "preact";
import { useState } from "preact/hooks";
import type { Blanks } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import { Button, Card, Fold, IconButton, NumberField, TextField } from "../../shared/components/index.ts";
import { editStudy, study } from "../../shared/state/study.ts";
import { addUnit, moveLoad, removeBus, removeCorridors, removeUnits } from "./operations.ts";
import {
  BUS_PROPERTIES,
  CORRIDOR_PROPERTIES,
  type Property,
  UNIT_PROPERTIES,
  unitOf,
} from "./properties.tsx";

/** By its index in the network, which a change of number leaves alone. */
export type Selection = { table: "buses" | "corridors"; index: number } | null;

interface FieldsProps<Item> {
  table: "buses" | "corridors" | "units";
  index: number;
  item: Item;
  properties: Property<Item>[];
}

function Fields<Item>({ table, index, item, properties }: FieldsProps<Item>): JSX.Element {
  const pathOf = ({ key }: Property<Item>): string => `network.${table}.${index}.${key}`;
  const grid = (shown: Property<Item>[]): JSX.Element => (
    <div class="pair">
      {shown.map((property) => {
        const { label, term } = property;
        const placement = {
          label,
          term,
          unit: unitOf(property, study.value.network),
          path: pathOf(property),
        };
        return (
          <Fragment key={placement.path}>
            {property.field({ ...placement, bare: false }, item, index)}
          </Fragment>
        );
      })}
    </div>
  );
  const advanced = properties.filter((property) => property.advanced);
  return (
    <>
      {grid(properties.filter((property) => !property.advanced))}
      <Fold title="More" paths={advanced.map(pathOf)}>
        {grid(advanced)}
      </Fold>
    </>
  );
}

function NetworkCard(): JSX.Element {
  return (
    <Card title="The network">
      <p class="note">Select a bus or a line to change it. Drag a bus to move it.</p>
      <TextField label="Name of the study" path="name" />
      <div class="pair">
        <TextField label="Unit of cost" path="network.cost_unit" />
        <NumberField label="Its worth" unit="$" path="network.dollars_per_cost_unit" />
        <NumberField label="Base power" unit="MVA" term="per-unit" path="network.base_mva" />
      </div>
    </Card>
  );
}

function LoadCard({ bus }: { bus: number }): JSX.Element {
  const [error, setError] = useState<string>();
  const move = (to: number | null): void => {
    if (to === null || study.peek().network.buses.some(({ id }) => id === to))
      editStudy((before) => moveLoad(before, bus, to));
    else setError(`There is no bus ${to}.`);
  };
  return (
    <Card
      title="Load"
      actions={<IconButton icon="trash" label="Delete this load" onClick={() => move(null)} />}
    >
      <NumberField label="Move it to bus" integer value={null} error={error} onChange={move} />
    </Card>
  );
}

interface Props {
  selection: Selection;
  blanks: Blanks;
  onClose(): void;
}

export function Inspector({ selection, blanks, onClose }: Props): JSX.Element {
  const { buses, corridors, units } = study.value.network;
  const index = selection?.index ?? -1;
  const bus = selection?.table === "buses" ? buses[index] : undefined;
  const corridor = selection?.table === "corridors" ? corridors[index] : undefined;
  const actions = (name: string, removal: Parameters<typeof editStudy>[0]): JSX.Element => {
    const remove = (): void => {
      editStudy(removal);
      onClose();
    };
    return (
      <>
        <IconButton icon="trash" label={`Delete this ${name}`} onClick={remove} />
        <IconButton icon="close" label="Clear the selection" onClick={onClose} />
      </>
    );
  };

  if (corridor) {
    return (
      <Card
        title={`Corridor ${corridorName(study.value.network, index)}`}
        actions={actions("corridor", (before) => removeCorridors(before, (_, at) => at === index))}
      >
        <Fields table="corridors" index={index} item={corridor} properties={CORRIDOR_PROPERTIES} />
      </Card>
    );
  }
  if (!bus) return <NetworkCard />;
  const unitCards = [...units.entries()]
    .filter(([, unit]) => unit.bus === bus.id)
    .map(([at, unit]) => {
      const remove = (): void => editStudy((before) => removeUnits(before, (_, other) => other === at));
      return (
        <Card
          key={at}
          title={`Unit ${at + 1}`}
          actions={<IconButton icon="trash" label="Delete this unit" onClick={remove} />}
        >
          <Fields table="units" index={at} item={unit} properties={UNIT_PROPERTIES} />
        </Card>
      );
    });
  return (
    <>
      <Card title={`Bus ${bus.id}`} actions={actions("bus", (before) => removeBus(before, bus.id))}>
        <Fields table="buses" index={index} item={bus} properties={BUS_PROPERTIES} />
        <Button icon="plus" onClick={() => editStudy((before) => addUnit(before, blanks, bus.id))}>
          Add a unit here
        </Button>
      </Card>
      {(bus.pd_mw !== 0 || bus.qd_mvar !== 0) && <LoadCard key={bus.id} bus={bus.id} />}
      {unitCards}
    </>
  );
}
