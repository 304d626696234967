import type { JSX } from "preact";
import type { Comparison, Study } from "#engine/types";
import {
  caption,
  decimalsFor,
  standingsTable,
  type TextTable,
  testsTable,
  toCsv,
  toLatex,
  trialsTable,
} from "../../../host/comparison.ts";
import { METHODS } from "../../../host/methods.ts";
import { Callout, Card, Menu } from "../components/index.ts";
import { download } from "../export/download.ts";
import { costUnit } from "../format.ts";
import { isDiscounted } from "../plan/costs.ts";
import { BoxPlots, ConvergenceBands } from "./ComparisonCharts.tsx";
import { WrittenTable } from "./WrittenTable.tsx";

const COSTS = ["Best", "Worst", "Mean", "Deviation"];

/** The exported table keeps the papers' three decimals. */
function forReading({ header, rows }: TextTable): TextTable {
  const cell = (text: string, column: number): string =>
    text && COSTS.includes(header[column] ?? "") ? Number(text).toFixed(decimalsFor(Number(text))) : text;
  return { header, rows: rows.map((row) => row.map(cell)) };
}

function MethodKey({ comparison }: { comparison: Comparison }): JSX.Element {
  return (
    <ul class="legend" aria-label="Key to the methods">
      {[...new Set(comparison.standings.map(({ method }) => method))].map((method) => (
        <li key={method}>
          <code>{method}</code> {METHODS[method].label}
        </li>
      ))}
    </ul>
  );
}

/** A comparison's table, charts and rank tests. */
export function ComparisonFigures({
  study,
  comparison,
}: {
  study: Study;
  comparison: Comparison;
}): JSX.Element {
  const unit = costUnit(study) || "cost units";
  const [table, about] = [standingsTable(comparison), caption(comparison, costUnit(study))];
  const exports = [
    { label: "Table as CSV", run: () => download("comparison", "csv", toCsv(table)) },
    {
      label: "Table as LaTeX",
      run: () => download("comparison", "tex", toLatex(table, `${study.name}. ${about}`)),
    },
    { label: "Every trial as CSV", run: () => download("trials", "csv", toCsv(trialsTable(comparison))) },
  ];
  const found = comparison.standings.some(({ feasible }) => feasible > 0);
  return (
    <>
      {comparison.notes.map((note) => (
        <Callout key={note} tone="warning">
          {note}
        </Callout>
      ))}
      <Card title="Methods side by side" actions={<Menu label="Export the comparison" items={exports} />}>
        <WrittenTable bare title="Methods side by side" table={forReading(table)} />
        <MethodKey comparison={comparison} />
        <p class="note">
          Costs are in {unit}
          {isDiscounted(study) && ", discounted"}. {about} Variance is how spread out the population stayed.
        </p>
      </Card>
      {found && <ConvergenceBands comparison={comparison} unit={unit} />}
      {found && <BoxPlots comparison={comparison} unit={unit} />}
      {comparison.tests.length > 0 && (
        <Card title="Rank tests">
          <WrittenTable bare title="Rank tests" table={testsTable(comparison)} />
          <p class="note">
            The Wilcoxon rank-sum test asks how often chance alone would rank two methods this far apart. One
            is called better if that chance, adjusted for the number of pairs, is under 5%.
          </p>
        </Card>
      )}
    </>
  );
}
