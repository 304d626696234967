/** The network as three tables that can be typed into. Everything that the diagram does can be done here. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Blanks, Study } from "#engine/types";
import { corridorName } from "../../../host/format.ts";
import {
  Button,
  type Cell,
  ChoiceField,
  type Column,
  Icon,
  IconButton,
  Table,
  TextField,
} from "../../shared/components/index.ts";
import { fixed } from "../../shared/format.ts";
import type { Place } from "../../shared/state/places.ts";
import { editStudy, study } from "../../shared/state/study.ts";
import { insertCorridor } from "./corridor.ts";
import { addBus, addUnit, freePosition, removeBus, removeCorridors, removeUnits } from "./operations.ts";
import {
  BUS_PROPERTIES,
  CORRIDOR_PROPERTIES,
  type Property,
  UNIT_PROPERTIES,
  unitOf,
} from "./properties.tsx";

type TableName = "buses" | "corridors" | "units";

interface Sheet<Item> {
  table: TableName;
  title: string;
  items: Item[];
  properties: Property<Item>[];
  nameOf(item: Item, index: number): string;
  remove(study: Study, item: Item, index: number): Study;
  placeOf(item: Item, index: number): Place;
  /** Whether an item is shown. */
  keeps(item: Item): boolean;
}

function SheetTable<Item>({
  table,
  title,
  items,
  properties,
  nameOf,
  remove,
  placeOf,
  keeps,
}: Sheet<Item>): JSX.Element {
  const columns = properties
    .filter((property) => !property.advanced)
    .map((property): Column<[number, Item]> => {
      const { key, label } = property;
      const unit = unitOf(property, study.value.network);
      return {
        label,
        unit,
        value: ([, item]) => (property.value ? property.value(item) : (item[key] as Cell)),
        render([index, item]) {
          const names = {
            label: `${label} of ${nameOf(item, index)}`,
            path: `network.${table}.${index}.${key}`,
          };
          return property.field({ ...names, unit, term: undefined, bare: true }, item, index);
        },
      };
    });
  const removal: Column<[number, Item]> = {
    label: "Delete",
    value: () => null,
    render: ([index, item]) => (
      <IconButton
        icon="trash"
        label={`Delete ${nameOf(item, index)}`}
        onClick={() => editStudy((before) => remove(before, item, index))}
      />
    ),
  };
  // Every other cell is a field, and a click on a field is not one on its row.
  const finding: Column<[number, Item]> = {
    label: "Show",
    value: () => null,
    render: ([index, item]) => (
      <button type="button" aria-label={`Show ${nameOf(item, index)} on the diagram`}>
        <Icon name="search" />
      </button>
    ),
  };
  const rows = [...items.entries()].filter(([, item]) => keeps(item));
  return (
    <Table
      title={title}
      rows={rows}
      columns={[...columns, finding, removal]}
      placeOf={([index, item]) => placeOf(item, index)}
      bare
    />
  );
}

/** Below this many buses every row is a short scroll away. */
const FILTERED_FROM = 20;

export function Tables({ blanks }: { blanks: Blanks }): JSX.Element {
  const [shown, show] = useState<TableName>("buses");
  const [filter, setFilter] = useState("");
  const { buses, corridors, units } = study.value.network;
  const wanted = filter.trim().toLowerCase();
  const matching = buses.filter(
    ({ id, name }) => String(id) === wanted || name.toLowerCase().includes(wanted),
  );
  const found = new Set(matching.map(({ id }) => id));
  const touches = (...ids: number[]): boolean => wanted === "" || ids.some((id) => found.has(id));

  // A new row is given a bus that the filter lets through, so that it can be seen.
  const last = matching.at(-1)?.id;
  const other = buses.findLast(({ id }) => id !== last)?.id;
  const additions: Record<TableName, [label: string, add: (() => unknown) | false]> = {
    buses: ["Add a bus", () => editStudy((before) => addBus(before, blanks, freePosition(before.network)))],
    corridors: [
      "Add a corridor",
      last !== undefined && other !== undefined && (() => insertCorridor(blanks, other, last)),
    ],
    units: ["Add a unit", last !== undefined && (() => editStudy((before) => addUnit(before, blanks, last)))],
  };
  const [addLabel, add] = additions[shown];
  const options = [
    { value: "buses", label: `Buses (${fixed(buses.length)})` },
    { value: "corridors", label: `Corridors (${fixed(corridors.length)})` },
    { value: "units", label: `Units (${fixed(units.length)})` },
  ] as const;

  return (
    <section class="card" aria-label="The network as tables">
      <div class="row edit-tables">
        <ChoiceField<TableName> label="Table" bare options={options} value={shown} onChange={show} />
        {(buses.length >= FILTERED_FROM || wanted) && (
          <TextField
            label="Only at this bus"
            bare
            placeholder="Find a bus"
            value={filter}
            onChange={setFilter}
          />
        )}
        <Button icon="plus" disabled={!add} onClick={() => add !== false && add()}>
          {addLabel}
        </Button>
      </div>
      {shown === "buses" && (
        <SheetTable
          table="buses"
          title="Buses"
          items={buses}
          properties={BUS_PROPERTIES}
          nameOf={(bus) => `bus ${bus.id}`}
          remove={(before, bus) => removeBus(before, bus.id)}
          placeOf={({ id }) => ({ bus: id })}
          keeps={(bus) => touches(bus.id)}
        />
      )}
      {shown === "corridors" && (
        <SheetTable
          table="corridors"
          title="Corridors"
          items={corridors}
          properties={CORRIDOR_PROPERTIES}
          nameOf={(_, index) => `corridor ${corridorName(study.value.network, index)}`}
          remove={(before, _, index) => removeCorridors(before, (_, at) => at === index)}
          placeOf={(_, corridor) => ({ corridor })}
          keeps={({ from, to }) => touches(from, to)}
        />
      )}
      {shown === "units" && (
        <SheetTable
          table="units"
          title="Units"
          items={units}
          properties={UNIT_PROPERTIES}
          nameOf={(_, index) => `unit ${index + 1}`}
          remove={(before, _, index) => removeUnits(before, (_, at) => at === index)}
          placeOf={({ bus }) => ({ bus })}
          keeps={(unit) => touches(unit.bus)}
        />
      )}
    </section>
  );
}
