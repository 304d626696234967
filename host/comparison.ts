/** A comparison as tables, for the terminal, the page, spreadsheets and papers. */

import type { Comparison, Standing } from "#engine/types";
import { type CsvCell, csv } from "./csv.ts";
import { figure } from "./format.ts";

export interface TextTable {
  header: string[];
  rows: string[][];
}

type Figure = number | null | undefined;

/** Each column's title, its figure, and the decimals to print. */
const COLUMNS: [string, (standing: Standing) => Figure, number][] = [
  ["Best", ({ costs }) => costs?.best, 3],
  ["Worst", ({ costs }) => costs?.worst, 3],
  ["Mean", ({ mean }) => mean, 3],
  ["Deviation", ({ deviation }) => deviation, 3],
  ["Gap (%)", ({ gap }) => (gap === null ? null : 100 * gap), 2],
  ["Feasible (%)", ({ feasible, trials }) => (100 * feasible) / trials.length, 0],
  ["Success (%)", ({ success_rate }) => 100 * success_rate, 0],
  ["Time (s)", ({ mean_time_ms }) => mean_time_ms / 1000, 3],
  ["Variance", ({ variance }) => variance, 2],
];

function fixed(value: Figure, decimals: number): string {
  return typeof value === "number" ? (Number(value.toFixed(decimals)) + 0).toFixed(decimals) : "";
}

/** One row for each entrant. A column that no entrant has a figure for is left out. */
export function standingsTable({ standings }: Comparison): TextTable {
  const columns = COLUMNS.filter(([, of]) => standings.some((standing) => typeof of(standing) === "number"));
  return {
    header: ["Method", ...columns.map(([title]) => title)],
    rows: standings.map((standing) => [
      standing.label,
      ...columns.map(([, of, decimals]) => fixed(of(standing), decimals)),
    ]),
  };
}

export function testsTable({ standings, tests }: Comparison): TextTable {
  const label = (index: number): string => standings[index]?.label ?? "";
  return {
    header: ["First", "Second", "First wins (%)", "p", "Adjusted p", "Better"],
    rows: tests.map((test) => [
      label(test.first),
      label(test.second),
      fixed(100 * test.win_chance, 0),
      fixed(test.p_value, 4),
      fixed(test.adjusted_p_value, 4),
      test.better === null ? "not shown" : label(test.better),
    ]),
  };
}

export function trialsTable({ standings }: Comparison): TextTable {
  return {
    header: ["Method", "Trial", "Cost", "Evaluations", "Time (s)", "Variance"],
    rows: standings.flatMap(({ label, trials }) =>
      trials.map((trial) => [
        label,
        `${trial.trial + 1}`,
        fixed(trial.cost, 6),
        `${trial.evaluations}`,
        fixed(trial.elapsed_ms / 1000, 4),
        fixed(trial.variance, 4),
      ]),
    ),
  };
}

/** Never three after a whole part: to many readers 30.000 is thirty thousand. */
export function decimalsFor(cost: number): number {
  return Math.abs(cost) < 1 ? 4 : 2;
}

/** What the figures mean. */
export function caption({ evaluations, goal, optimum }: Comparison, costUnit: string): string {
  const unit = costUnit && ` ${costUnit}`;
  const proven =
    optimum === null ? "" : ` The proven optimum is ${figure(optimum, decimalsFor(optimum))}${unit}.`;
  const success =
    goal === null ? "" : ` A trial succeeds if it reaches ${figure(goal, decimalsFor(goal))}${unit}.`;
  return `Each trial had ${evaluations} evaluations.${success}${proven}`;
}

/** A cell's figure, if it holds one. */
export function cellValue(text = ""): CsvCell {
  if (text === "") return null;
  return Number.isNaN(Number(text)) ? text : Number(text);
}

export function toCsv({ header, rows }: TextTable): string {
  return csv([header, ...rows.map((row) => row.map(cellValue))]);
}

const LATEX_NAMES: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
};

function latexText(text: string): string {
  return text.replace(/\s+/g, " ").replace(/[\\~^&%$#_{}]/g, (mark) => LATEX_NAMES[mark] ?? `\\${mark}`);
}

/** A table that needs no package. */
export function toLatex({ header, rows }: TextTable, title: string): string {
  const line = (row: string[]): string => `    ${row.map(latexText).join(" & ")} \\\\`;
  return [
    "\\begin{table}",
    "  \\centering",
    `  \\caption{${latexText(title)}}`,
    `  \\begin{tabular}{l${"r".repeat(header.length - 1)}}`,
    "    \\hline",
    line(header),
    "    \\hline",
    ...rows.map(line),
    "    \\hline",
    "  \\end{tabular}",
    "\\end{table}\n",
  ].join("\n");
}
