import { parse } from "node:path";
import { Option } from "commander";
import type { Exported, ImportReport, JsonValue, PlanResult, Study } from "#engine/types";
import { InputError } from "../../errors.ts";
import { withPositions } from "../../jobs/layout.ts";
import type { Pool } from "../../pool.ts";
import type { PlainCommand } from "../command.ts";
import {
  chosenFormat,
  formatOption,
  type OutputFormat,
  refuseLeftovers,
  stacked,
  writeExport,
} from "../export.ts";
import { buildOption, searchOptions, studyOptions } from "../flags.ts";
import { type CaseFlags, changeStudy, openCase } from "../open.ts";
import { findPlan } from "../planning.ts";
import { paragraphs } from "../text.ts";

interface Flags extends CaseFlags {
  to: OutputFormat;
  solve: boolean;
  layout: boolean;
}

function section(heading: string, lines: string[]): string | false {
  return lines.length > 0 && [heading, ...lines].join("\n  ");
}

function describeReport(report: ImportReport): string {
  return paragraphs(
    section("Read", report.read),
    section("Assumed", report.assumed),
    section("Left out", report.left_out),
    section("Looks wrong", report.warnings),
  );
}

/** The plan that a saved result holds, if it is the result of a search that found one. */
function savedPlan(result: JsonValue): Pick<Study, "plan"> | undefined {
  const plan = (result as Partial<PlanResult> | null)?.plan;
  return plan ? { plan } : undefined;
}

async function render(
  pool: Pool,
  study: Study,
  result: unknown,
  format: OutputFormat,
  name: string,
): Promise<Exported> {
  if (format === "contingencies") {
    const contingencies = study.criteria.contingency_list;
    if (contingencies.length === 0) throw new InputError("The study has no list of contingencies to write.");
    const content = await pool.call("write_contingencies", { contingencies });
    return { files: [{ name, content, base64: false }], notes: [] };
  }
  if (format !== "study" && format !== "link") return pool.call("export", { study, format, name });
  const content =
    format === "study"
      ? await pool.call("save", { study, result })
      : `${await pool.call("share", { study })}\n`;
  return { files: [{ name, content, base64: false }], notes: [] };
}

export default {
  name: "convert",
  summary: "report on a file; write it as a study, tables, a link or for another tool, with any plan built",
  usage: "<case> [output]",
  options: [
    formatOption,
    buildOption,
    new Option("--solve", "plan first, and write the result").conflicts("build"),
    new Option("--layout", "give every bus a position"),
    ...studyOptions,
    ...searchOptions,
  ],
  async run([name = "", output], context) {
    const { pool, flags } = context;
    const format = chosenFormat(flags.to, output);
    if (format === "xlsx" && output === undefined) throw new InputError("A workbook needs an output file.");
    const { study: opened, report, result: saved } = await openCase(pool, name);
    let study = await changeStudy(pool, opened, flags);
    // A saved result answers the study as it was saved, and no other.
    let result = JSON.stringify(study) === JSON.stringify(opened) ? saved : null;
    const told = [...report.assumed, ...report.left_out, ...report.warnings];
    report.assumed.push(...study.assumptions.filter((note) => !told.includes(note)));
    const assumptions = await pool.call("assumptions", { study });
    if (flags.layout) study = await withPositions(pool, study);
    if (flags.solve) {
      const found = await findPlan(study, context);
      if (!found.plan)
        return {
          json: { ...found, assumptions },
          text: `${found.summary} Nothing was written.`,
          solved: false,
        };
      report.read.push(found.summary);
      result = found as JsonValue;
    }
    if (!format)
      return { json: { report, assumptions, written: [] }, text: describeReport(report), solved: true };

    const exported = await render(
      pool,
      { ...study, ...savedPlan(result) },
      result,
      format,
      parse(output ?? "network").name,
    );
    if (output === undefined) {
      const content = stacked(exported).trimEnd();
      return {
        json: { report, assumptions, notes: exported.notes, content },
        text: content,
        solved: true,
        assumed: assumptions,
      };
    }
    if (format === "pypsa") await refuseLeftovers(exported, output);
    const written = await writeExport(exported, output);
    return {
      json: { report, assumptions, notes: exported.notes, written },
      text: paragraphs(describeReport(report), exported.notes.join("\n"), `Wrote ${written.join(", ")}.`),
      solved: true,
    };
  },
} satisfies PlainCommand<Flags>;
