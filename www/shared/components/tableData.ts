/** Tables as data, apart from how the page shows them, so that a report can be written without a DOM. */

import type { ComponentChildren } from "preact";
import { fixed, significant } from "../format.ts";
import type { Places } from "../state/places.ts";

export type Cell = string | number | null;

export interface Heading {
  label: string;
  unit?: string | undefined;
  /** Without it, numbers show four significant digits. */
  decimals?: number | undefined;
}

export interface Column<Row> extends Heading {
  /** What is sorted and exported. */
  value(row: Row): Cell;
  /** What is shown, if not the value. */
  render?(row: Row): ComponentChildren;
}

/** A table as plain data, at full precision. */
export interface TableData {
  title: string;
  columns: Heading[];
  rows: Cell[][];
  /** By row: where it is on the diagram. */
  places?: Places[] | undefined;
}

export function tableOf<Row>(
  title: string,
  rows: readonly Row[],
  columns: Column<Row>[],
  placeOf?: (row: Row) => Places,
): TableData {
  return {
    title,
    columns: columns.map(({ label, unit, decimals }) => ({ label, unit, decimals })),
    rows: rows.map((row) => columns.map((column) => column.value(row))),
    places: placeOf && rows.map((row) => placeOf(row)),
  };
}

export function written(cell: Cell, { decimals }: Heading): string {
  if (typeof cell !== "number") return cell ?? "–";
  return decimals === undefined ? significant(cell) : fixed(cell, decimals);
}
