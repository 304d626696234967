import { InvalidArgumentError, Option } from "commander";
import type { Method, ParameterSweep, Study } from "#engine/types";
import { caption, standingsTable, toCsv, toLatex, trialsTable } from "../../comparison.ts";
import { runWorkflow } from "../../driver.ts";
import { totalUnit } from "../../format.ts";
import { describeCompareProgress } from "../../jobs/compare.ts";
import { METHOD_NAMES } from "../../methods.ts";
import type { CaseCommand } from "../command.ts";
import { describeComparison } from "../comparison.ts";
import { methodsHelp, searchOptions, studyOptions } from "../flags.ts";
import { number, numbers } from "../values.ts";
import { writeAtomically } from "../write.ts";

interface Flags {
  method: Method;
  methods: Method[];
  trials: number;
  evaluations: number;
  sweep: ParameterSweep;
  proofTime: number;
  csv: string;
  trialsCsv: string;
  latex: string;
}

function methods(text: string): Method[] {
  return text.split(",").map((name) => {
    const method = METHOD_NAMES.find((known) => known === name.trim());
    if (method) return method;
    throw new InvalidArgumentError(
      `There is no method "${name}". The methods are: ${METHOD_NAMES.join(", ")}.`,
    );
  });
}

function sweep(text: string): ParameterSweep {
  const [, parameter, values] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (parameter && values) return { parameter, values: numbers(values) };
  throw new InvalidArgumentError("It must be a parameter and its values, such as population=20,40,80.");
}

function withFlags(study: Study, flags: Partial<Flags>): Study {
  const { compare } = study;
  return {
    ...study,
    compare: {
      methods: flags.methods ?? (flags.method ? [flags.method] : compare.methods),
      trials: flags.trials ?? compare.trials,
      evaluations: flags.evaluations ?? compare.evaluations,
      sweep: flags.sweep ?? compare.sweep,
      proof_time_s: flags.proofTime ?? compare.proof_time_s,
    },
  };
}

export default {
  name: "compare",
  summary: "compare search methods over seeded trials on equal budgets",
  epilogue: methodsHelp,
  options: [
    ...studyOptions,
    ...searchOptions,
    new Option("--methods <a,b,...>", "the methods (default: so, sca and their two hybrids)").argParser(
      methods,
    ),
    new Option("--sweep <name=a,b,...>", "run each method at these values of a parameter").argParser(sweep),
    new Option("--proof-time <seconds>", "time to prove a DC optimum; 0 skips it (default: 30)").argParser(
      number,
    ),
    new Option("--csv <file>", "write the table as CSV"),
    new Option("--trials-csv <file>", "write every trial as CSV"),
    new Option("--latex <file>", "write the table as LaTeX"),
  ],
  async answer(study, { pool, flags, signal, progress }) {
    const result = await runWorkflow(
      pool,
      "compare",
      { study: withFlags(study, flags) },
      {
        signal,
        onProgress: (now) => progress(describeCompareProgress(now)),
      },
    );
    const table = standingsTable(result);
    const title = `${study.name}. ${caption(result, totalUnit(study))}`;
    if (flags.csv) await writeAtomically(flags.csv, toCsv(table));
    if (flags.trialsCsv) await writeAtomically(flags.trialsCsv, toCsv(trialsTable(result)));
    if (flags.latex) await writeAtomically(flags.latex, toLatex(table, title));
    return {
      json: result,
      text: describeComparison(study, result),
      solved: result.standings.some((standing) => standing.feasible > 0),
    };
  },
} satisfies CaseCommand<Flags>;
