import { Option } from "commander";
import { notesOf } from "../../jobs/contingencies.ts";
import { runTransfer, transferRows } from "../../jobs/transfer.ts";
import type { CaseCommand } from "../command.ts";
import { baseCaseOptions } from "../flags.ts";
import { paragraphs, table } from "../text.ts";

export default {
  name: "transfer",
  summary: "find how much more power can go from some buses to others, before a plan and after it",
  options: [
    new Option("--from <buses>", "the sending side, such as 1,2 or area:3 or zone:4").makeOptionMandatory(),
    new Option("--to <buses>", "the receiving side").makeOptionMandatory(),
    ...baseCaseOptions,
  ],
  async answer(study, { pool, flags: { from = "", to = "" }, signal }) {
    const result = await runTransfer(pool, study, { from, to }, { signal });
    const rows = transferRows(result, study).map((row) => [
      row.grid,
      row.state,
      ...[row.base_export_mw, row.incremental_mw, row.total_mw].map((mw) => mw.toFixed(1)),
      row.cause,
    ]);
    const text = paragraphs(
      result.summary,
      notesOf(result).join("\n"),
      table(["Grid", "State", "Base export (MW)", "More (MW)", "In all (MW)", "Limited by"], rows),
    );
    return { json: result, text, solved: true };
  },
} satisfies CaseCommand<{ from: string; to: string }>;
