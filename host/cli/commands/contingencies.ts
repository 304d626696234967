import { extname } from "node:path";
import { Option } from "commander";
import type { Study } from "#engine/types";
import { InputError } from "../../errors.ts";
import { figure } from "../../format.ts";
import {
  type ContingenciesResult,
  notesOf,
  reportContingencies,
  survivesAll,
} from "../../jobs/contingencies.ts";
import {
  briefTable,
  headingOf,
  MEASURES,
  READING,
  reportFile,
  type SheetFormat,
} from "../../jobs/contingencyTable.ts";
import type { CaseCommand } from "../command.ts";
import { baseCaseOptions } from "../flags.ts";
import { paragraphs, table } from "../text.ts";
import { writeAtomically } from "../write.ts";

const MOST_ROWS = 30;

function formatOf(path: string): SheetFormat {
  const extension = extname(path).toLowerCase().slice(1);
  if (extension === "csv" || extension === "xlsx") return extension;
  throw new InputError(`Cannot write the report as ${path}. The name must end in .csv or .xlsx.`);
}

function describe({ network }: Study, result: ContingenciesResult): string {
  const { columns, rows } = briefTable(result, network);
  const cells = rows
    .slice(0, MOST_ROWS)
    .map((row) =>
      row.map((cell, at) => (typeof cell === "number" ? cell.toFixed(columns[at]?.decimals) : (cell ?? ""))),
    );
  const own = result.rows
    .slice(0, MOST_ROWS)
    .flatMap((pair) => (result.without_plan ? pair.planned : pair.today) ?? []);
  const cures = own.flatMap((row) => {
    const moves = MEASURES.moves.of(row);
    return moves ? [[row.contingency, moves]] : [];
  });
  return paragraphs(
    result.summary,
    result.without_plan && `Without the plan: ${result.without_plan.summary}`,
    notesOf(result).join("\n"),
    table(columns.map(headingOf), cells),
    rows.length > MOST_ROWS &&
      `There are ${figure(rows.length - MOST_ROWS)} more; --out and --json have them all.`,
    table(["Contingency", "The redispatch that cures it"], cures),
    own
      .flatMap(({ violation }) => (violation ? violation.replace(/^./, (first) => first.toUpperCase()) : []))
      .join("\n"),
    rows.length > 0 && READING,
  );
}

export default {
  name: "contingencies",
  summary: "rank the contingencies by severity, for today's grid beside the planned one",
  options: [new Option("--out <file>", "also write the whole report, as .csv or .xlsx"), ...baseCaseOptions],
  async answer(opened, { pool, flags: { out }, signal }) {
    const format = out === undefined ? undefined : formatOf(out);
    const { study, result } = await reportContingencies(pool, opened, signal);
    if (out && format) await writeAtomically(out, await reportFile(pool, study, result, format));
    return {
      json: { ...result, file: out },
      text: paragraphs(describe(study, result), out && `The whole report is in ${out}.`),
      solved: survivesAll(result),
    };
  },
} satisfies CaseCommand<{ out: string }>;
