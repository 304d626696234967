import { runFull } from "../../jobs/full.ts";
import { levelsSentence, levelTables } from "../../levels.ts";
import { daysSentence } from "../../periods.ts";
import type { CaseCommand } from "../command.ts";
import { describeComparison } from "../comparison.ts";
import { searchOptions, studyOptions } from "../flags.ts";
import { describeForecast } from "../forecast.ts";
import { paragraphs, table } from "../text.ts";

function heading(title: string): string {
  return `${title}\n${"-".repeat(title.length)}`;
}

export default {
  name: "full",
  summary: "forecast, plan for L1 and L2, run cascades on both, and compare the methods",
  options: [...studyOptions.filter((option) => option.name() !== "security"), ...searchOptions],
  async answer(study, { pool, signal, progress, onNotice }) {
    const result = await runFull(pool, study, {
      signal,
      onNotice,
      onProgress: ({ detail }) => progress(detail),
    });
    const { forecast, levels, comparison } = result;
    const tables = Object.values(levelTables(levels, study.network));
    const text = paragraphs(
      forecast && paragraphs(heading("Forecast"), describeForecast(forecast)),
      heading("Periods"),
      daysSentence(study.operation.days),
      ...levels.map(({ name, result, risk }) =>
        paragraphs(heading(`Plan for ${name}`), result.summary, result.notes.join("\n"), risk?.summary),
      ),
      heading("L1 beside L2"),
      levelsSentence(levels),
      ...tables.map(({ header, rows }) => table(header, rows)),
      comparison && paragraphs(heading("Methods, with no outages"), describeComparison(study, comparison)),
    );
    return { json: result, text, solved: levels.every((level) => level.result.plan !== null) };
  },
} satisfies CaseCommand;
