import type { JSX } from "preact";
import { cellValue, type TextTable } from "../../../host/comparison.ts";
import { type Column, Table } from "../components/index.ts";

interface Props {
  title: string;
  table: TextTable;
  bare?: boolean;
}

/** Shows the cells as they are written, and sorts figures as figures. */
export function WrittenTable({ title, table: { header, rows }, bare }: Props): JSX.Element {
  const column = (label: string, index: number): Column<string[]> => ({
    label,
    value: (row) => cellValue(row[index]),
    // A method's name would otherwise break at its hyphens.
    render: ({ [index]: text }) => (text?.includes(" ") ? text : <span class="unbroken">{text || "–"}</span>),
  });
  return <Table bare={bare} title={title} rows={rows} columns={header.map(column)} />;
}
