import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { fixed } from "../format.ts";
import { destinations, flyTo, listOf, type Places } from "../state/places.ts";
import { Button } from "./Button.tsx";
import { Downloads } from "./Downloads.tsx";
import { type Cell, type Column, type TableData, tableOf, written } from "./tableData.ts";

const FIRST_ROWS = 50;
/** Each press of "Show more" adds this many, so that a huge table never stalls the page. */
const MORE_ROWS = 500;
const collator = new Intl.Collator("en", { numeric: true });

function compare(a: Cell, b: Cell): number {
  if (a === null || b === null) return Number(b === null) - Number(a === null);
  return typeof a === "number" && typeof b === "number" ? a - b : collator.compare(String(a), String(b));
}

interface TableProps<Row> {
  title: string;
  rows: readonly Row[];
  columns: Column<Row>[];
  /** Makes each row a button. */
  onPick?(row: Row): void;
  isPicked?(row: Row): boolean;
  /** Where a row is on the diagram. A click on the row then flies there. */
  placeOf?: ((row: Row) => Places) | undefined;
  /** Leaves out the heading and the download menu, for a table in a card that has its own. */
  bare?: boolean;
}

/** Sorts by any column. Numbers are set to the right. */
export function Table<Row>(props: TableProps<Row>): JSX.Element {
  const { title, rows, columns, onPick, isPicked, placeOf, bare } = props;
  const [order, setOrder] = useState<{ column: number; sign: number } | null>(null);
  const [limit, setLimit] = useState(FIRST_ROWS);
  const by = order && columns[order.column];
  const numbered = rows.map((row, key) => ({ row, key }));
  if (by) numbered.sort((a, b) => order.sign * compare(by.value(a.row), by.value(b.row)));
  const shown = numbered.slice(0, limit);
  const aligns = columns.map((column) =>
    column.unit || shown.some(({ row }) => typeof column.value(row) === "number") ? "number" : undefined,
  );

  const hasDiagram = placeOf !== undefined && destinations.value.length > 0;
  const flies = (row: Row): boolean => hasDiagram && listOf(placeOf(row)).length > 0;
  const click = (row: Row, { target, currentTarget }: Event & { currentTarget: Element }): void => {
    onPick?.(row);
    // A field or a stepper in the row is used for itself, and the page must not scroll from under it.
    if (!(target as Element).closest(".field, button[class], a")) flyTo(placeOf?.(row), currentTarget);
  };

  const cell = (row: Row, column: Column<Row>, index: number): JSX.Element => {
    const content = column.render?.(row) ?? written(column.value(row), column);
    const isButton = index === 0 && (onPick || (flies(row) && typeof content !== "object"));
    return (
      <td key={index} class={aligns[index]}>
        {isButton ? (
          <button
            type="button"
            aria-pressed={isPicked?.(row)}
            title={onPick ? undefined : "Show on the diagram"}
          >
            {content}
          </button>
        ) : (
          content
        )}
      </td>
    );
  };
  return (
    <div class="table">
      {!bare && (
        <div class="card-head">
          <h2>{title}</h2>
          <Downloads title={title} tables={() => [tableOf(title, rows, columns)]} />
        </div>
      )}
      <div class="table-scroll">
        <table aria-label={title}>
          <thead>
            <tr>
              {columns.map(({ label, unit }, column) => {
                const sign = order?.column === column ? order.sign : 0;
                const sorted = sign > 0 ? "ascending" : "descending";
                return (
                  <th key={column} scope="col" class={aligns[column]} aria-sort={sign ? sorted : undefined}>
                    <button
                      type="button"
                      onClick={() => setOrder(sign < 0 ? null : { column, sign: sign ? -1 : 1 })}
                    >
                      {label} {unit && <small>{unit}</small>}
                    </button>
                  </th>
                );
              })}
            </tr>
          </thead>
          <tbody>
            {shown.map(({ row, key }) => (
              <tr
                key={key}
                class={isPicked?.(row) ? "pickable picked" : onPick || flies(row) ? "pickable" : undefined}
                onClick={(event) => click(row, event)}
              >
                {columns.map((column, index) => cell(row, column, index))}
              </tr>
            ))}
          </tbody>
        </table>
        {rows.length > limit && (
          <Button kind="quiet" onClick={() => setLimit(limit + MORE_ROWS)}>
            Show more ({fixed(rows.length - limit)} left)
          </Button>
        )}
      </div>
    </div>
  );
}

export function DataTable({ data }: { data: TableData }): JSX.Element {
  const columns = data.columns.map((heading, index) => ({
    ...heading,
    value: (row: Cell[]) => row[index] ?? null,
  }));
  const places = useMemo(
    () => new Map(data.places?.map((place, index) => [data.rows[index], place])),
    [data],
  );
  return (
    <Table title={data.title} rows={data.rows} columns={columns} placeOf={(row) => places.get(row)} bare />
  );
}
