/** The contingency report as a table, for the terminal, the page, the printed report and spreadsheets. */

import type { ContingencyRow, ContingencyStatus, Network, Study } from "#engine/types";
import { type CsvCell, csv } from "../csv.ts";
import { corridorName, figure, planText } from "../format.ts";
import type { Pool } from "../pool.ts";
import { ruleRows } from "../security.ts";
import { type ContingenciesResult, notesOf } from "./contingencies.ts";

export const STATUS_NAMES: Record<ContingencyStatus, string> = {
  secure: "Secure",
  cured: "Cured",
  sheds: "Sheds load",
  unsolved: "Unsolved",
  fails: "Fails",
};

export const READING: string =
  "Loading before is a share of the normal rating, with the grid intact. Loading after is a share of the " +
  "emergency rating, before any redispatch. Secure needs no redispatch, and Cured needs one that the rules allow.";

export interface Measure {
  label: string;
  unit?: string;
  decimals?: number;
  of(row: ContingencyRow, network: Network): CsvCell;
}

const loading = (label: string, of: (row: ContingencyRow) => number | null): Measure => ({
  label,
  unit: "%",
  decimals: 1,
  of: (row) => {
    const share = of(row);
    return share === null ? null : share * 100;
  },
});
const power = (label: string, of: Measure["of"]): Measure => ({ label, unit: "MW", decimals: 1, of });

export function signedMw(mw: number): string {
  return `${mw > 0 ? "+" : ""}${figure(mw, 1)} MW`;
}

/** A redispatch that fails is no cure, so its figures are left out. */
export const cures = ({ status }: ContingencyRow): boolean => status !== "fails" && status !== "unsolved";

export const MEASURES = {
  result: { label: "Result", of: ({ status }) => STATUS_NAMES[status] },
  monitored: {
    label: "Monitored",
    of: ({ monitored }, network) => (monitored === null ? null : corridorName(network, monitored)),
  },
  before: loading("Loading before", (row) => row.loading_before),
  after: loading("Loading after", (row) => row.loading_after),
  cured: loading("Highest loading once cured", (row) => (cures(row) ? row.loading_cured : null)),
  voltage: {
    label: "Voltage beyond limits",
    of: ({ voltage_bus, voltage_pu }) =>
      voltage_pu === null ? null : `${voltage_pu.toFixed(3)} p.u. at bus ${voltage_bus}`,
  },
  redispatch: power("Redispatch", (row) => (cures(row) ? row.redispatch_mw : null)),
  moves: {
    label: "Largest moves",
    of: (row) =>
      (cures(row) && row.moves.map(({ bus, mw }) => `bus ${bus} ${signedMw(mw)}`).join("; ")) || null,
  },
  atRisk: power("Load at risk", (row) => row.load_at_risk_mw),
  shed: power("Load shed", (row) => row.shed_mw),
  violation: { label: "Violation", of: (row) => row.violation },
} satisfies Record<string, Measure>;

export type Side = "today" | "planned";

export const SIDE_NAMES: Record<Side, string> = { today: "Today", planned: "Planned" };

export function sidesOf({ without_plan }: ContingenciesResult): Side[] {
  return without_plan ? ["today", "planned"] : ["today"];
}

export interface ReportTable {
  columns: Omit<Measure, "of">[];
  rows: CsvCell[][];
}

export function headingOf({ label, unit }: Omit<Measure, "of">): string {
  return unit ? `${label} (${unit})` : label;
}

function tableOf(
  result: ContingenciesResult,
  network: Network,
  chosen: [side: Side, measure: Measure, label: string][],
): ReportTable {
  return {
    columns: [
      { label: "Contingency" },
      ...chosen.map(([, { of: _, ...heading }, label]) => ({ ...heading, label })),
    ],
    rows: result.rows.map((pair) => [
      pair.contingency,
      ...chosen.map(([side, { of }]) => {
        const row = pair[side];
        return row && of(row, network);
      }),
    ]),
  };
}

/** What fits a page: today's result and loading, beside the main figures of the planned grid. */
export function briefTable(result: ContingenciesResult, network: Network): ReportTable {
  const side = result.without_plan ? "planned" : "today";
  const { monitored, before, after, voltage, redispatch, atRisk, shed } = MEASURES;
  const rows = result.rows.flatMap((pair) => pair[side] ?? []);
  const isUsed = ({ of }: Measure): boolean => rows.some((row) => of(row, network));
  const figures = [
    monitored,
    before,
    after,
    ...[voltage].filter(isUsed),
    redispatch,
    atRisk,
    ...[shed].filter(isUsed),
  ];
  const today: [Side, Measure, string][] = [
    ["today", MEASURES.result, SIDE_NAMES.today],
    ["today", after, "Loading today"],
  ];
  return tableOf(result, network, [
    ...(result.without_plan ? today : []),
    [side, MEASURES.result, result.without_plan ? SIDE_NAMES.planned : "Result"],
    ...figures.map((measure: Measure): [Side, Measure, string] => [side, measure, measure.label]),
  ]);
}

/** Every figure of both grids, under a row of headings. */
export function wholeSheet(result: ContingenciesResult, network: Network): CsvCell[][] {
  const names = new Map(network.buses.map(({ id, name }) => [id, name.trim()]));
  // A spreadsheet would take a bare 2-6 for a date.
  const monitored: Measure = {
    label: MEASURES.monitored.label,
    of: ({ monitored }) => {
      const corridor = network.corridors[monitored ?? -1];
      if (!corridor || monitored === null) return null;
      const ends = [names.get(corridor.from), names.get(corridor.to)];
      return `corridor ${corridorName(network, monitored)}${ends.every(Boolean) ? ` (${ends.join(" to ")})` : ""}`;
    },
  };
  const chosen = sidesOf(result).flatMap((side) =>
    Object.values<Measure>({ ...MEASURES, monitored }).map((measure): [Side, Measure, string] => [
      side,
      measure,
      `${SIDE_NAMES[side]}: ${measure.label.toLowerCase()}`,
    ]),
  );
  const { columns, rows } = tableOf(result, network, chosen);
  return [columns.map(headingOf), ...rows];
}

export type SheetFormat = "csv" | "xlsx";

/** The report as a file. A workbook has a second sheet, on what the report is of. */
export async function reportFile(
  pool: Pool,
  study: Study,
  result: ContingenciesResult,
  format: SheetFormat,
): Promise<string | Uint8Array<ArrayBuffer>> {
  const rows = wholeSheet(result, study.network);
  if (format === "csv") return csv(rows);
  const inForce = await pool.call("rules_in_force", { criteria: study.criteria }, { urgent: true });
  const about = [
    ["Item", "Text"],
    ["Study", study.name],
    ["Plan", planText(study.plan, study.network) || "Nothing is built"],
    ["Physics", study.physics],
    ...ruleRows(study.criteria, inForce),
    [SIDE_NAMES.today, (result.without_plan ?? result).summary],
    ...(result.without_plan ? [[SIDE_NAMES.planned, result.summary]] : []),
    ...[...notesOf(result), READING].map((note) => ["Note", note]),
  ];
  const sheets = [
    { name: "Contingencies", rows },
    { name: "About", rows: about },
  ];
  const workbook = await pool.call("write_sheets", { sheets }, { urgent: true });
  return Uint8Array.from(atob(workbook), (letter) => letter.charCodeAt(0));
}
