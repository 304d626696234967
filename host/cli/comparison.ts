/** A comparison of methods, for a terminal. */

import type { Comparison, Study } from "#engine/types";
import { caption, standingsTable, testsTable } from "../comparison.ts";
import { totalUnit } from "../format.ts";
import { paragraphs, table } from "./text.ts";

export function describeComparison(study: Study, comparison: Comparison): string {
  const [standings, tests] = [standingsTable(comparison), testsTable(comparison)];
  return paragraphs(
    comparison.summary,
    table(standings.header, standings.rows),
    caption(comparison, totalUnit(study)),
    table(tests.header, tests.rows),
    comparison.notes.join("\n"),
  );
}
