/** The printable report: one HTML file that needs no other. It is made without a browser, so Node makes it too. */

import type { JSX } from "preact";
import { renderToString } from "preact-render-to-string";
import type { CheckResult, Criteria, ItemCost, PlanResult, Study } from "#engine/types";
import { type ContingenciesResult, notesOf } from "../../../host/jobs/contingencies.ts";
import { briefTable, READING } from "../../../host/jobs/contingencyTable.ts";
import { isIntact } from "../../../host/security.ts";
import { version } from "../../../package.json";
import { type TableData, tableOf, written } from "../components/tableData.ts";
import diagramStyles from "../diagram/diagram.css?raw";
import { buildModel } from "../diagram/model.ts";
import { tablesOf } from "../diagram/tables.ts";
import { capitalised, counted } from "../format.ts";
import { costBasis, costsByItem, costsByKind, costsByStage } from "../plan/costs.ts";
import { ACCEPTED, AT_RISK } from "../security/tables.ts";
import tokens from "../styles/tokens.css?raw";
import reportStyles from "./report.css?raw";
import { StillDiagram } from "./StillDiagram.tsx";
import { searchSettings, studySettings } from "./settings.ts";

/** A report is for reading. The exported tables hold every row. */
const MOST_ROWS = 300;
/** More columns than this fit a sheet of paper only in smaller type. */
const MOST_ROOMY_COLUMNS = 6;

/** A search's result, or the check of a plan that was given. */
export type Outcome = PlanResult | CheckResult;

/** A table, under any sentences that introduce it. */
interface Part extends TableData {
  text?: string[];
}

function Section({ data: { title, columns, rows, text = [] } }: { data: Part }): JSX.Element | null {
  if (rows.length === 0 && text.length === 0) return null;
  const aligns = columns.map((_, at) =>
    rows.some((row) => typeof row[at] === "number") ? "number" : undefined,
  );
  return (
    <section>
      <h2>{title}</h2>
      {text.map((sentence) => (
        <p key={sentence}>{sentence}</p>
      ))}
      <table hidden={rows.length === 0} class={columns.length > MOST_ROOMY_COLUMNS ? "wide" : undefined}>
        <thead>
          <tr>
            {columns.map(({ label, unit }, at) => (
              <th key={label} scope="col" class={aligns[at]}>
                {unit ? `${label} (${unit})` : label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, MOST_ROWS).map((row, index) => (
            <tr key={index}>
              {columns.map((column, at) => (
                <td key={at} class={aligns[at]}>
                  {written(row[at] ?? null, column)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {rows.length > MOST_ROWS && <p class="byline">And {counted(rows.length - MOST_ROWS, "more row")}.</p>}
    </section>
  );
}

interface Extras {
  /** What each item costs. */
  bill?: ItemCost[] | undefined;
  /** What the plan is called. */
  about?: string;
  /** The study's criteria with their preset written out. */
  inForce?: Criteria;
  /** The contingency report, or why there is none. */
  contingencies?: ContingenciesResult | string | undefined;
}

function planTables(study: Study, check: CheckResult, bill: Extras["bill"]): TableData[] {
  return [
    costsByItem(study, check, bill),
    { ...costsByKind(study, check.cost), title: "What it costs" },
    costsByStage(study, check),
    tableOf("Where it fails", check.violations, [{ label: "Violation", value: (row) => row.message }]),
    tableOf(AT_RISK.title, check.load_at_risk, AT_RISK.columns),
    tableOf(ACCEPTED.title, check.accepted, ACCEPTED.columns),
  ];
}

function contingencyPart(result: ContingenciesResult | string, { network }: Study): Part {
  const title = "Contingencies at the peak, the most severe first";
  if (typeof result === "string") return { title, columns: [], rows: [], text: [`Left out. ${result}`] };
  const today = result.without_plan ? [`Without the plan: ${result.without_plan.summary}`] : [];
  return {
    title,
    ...briefTable(result, network),
    text: [result.summary, ...today, ...notesOf(result), READING],
  };
}

function statesTable({ states }: CheckResult): TableData {
  return tableOf("States checked", states, [
    { label: "State", value: (state) => capitalised(state.label) },
    { label: "Verdict", value: (state) => (state.feasible ? "Holds" : "Fails") },
    { label: "Highest loading", unit: "%", decimals: 0, value: (state) => state.max_loading * 100 },
  ]);
}

function settingsTable(title: string, rows: [string, string][]): TableData {
  return { title, columns: [{ label: "Setting" }, { label: "Value" }], rows };
}

function Report({ study, outcome, ...extras }: { study: Study; outcome: Outcome } & Extras): JSX.Element {
  const { bill, about, inForce, contingencies } = extras;
  const [result, nearest] = "check" in outcome ? [outcome, outcome.check] : [null, outcome];
  // A search that found nothing still holds the plan that came nearest, which is no recommendation.
  const check = result?.plan === null ? null : nearest;
  const intact = check?.states.filter(isIntact) ?? [];
  const last = intact.filter((state) => state.stage === intact.at(-1)?.stage);
  const [hardest] = last.toSorted((a, b) => b.max_loading - a.max_loading);
  const model = buildModel({
    network: study.network,
    voltageRange: study.criteria.voltage_pu,
    plan: check?.plan,
    snapshot: hardest?.snapshot,
    candidates: false,
  });
  const assumptions = tableOf("Assumptions", study.assumptions, [
    { label: "Assumed or left out, and can change the result", value: (text) => text },
  ]);
  const tables = [
    ...(check ? planTables(study, check, bill) : []),
    ...(check && contingencies ? [contingencyPart(contingencies, study)] : []),
    assumptions,
    settingsTable("The study", studySettings(study, inForce)),
    settingsTable("The search", result ? searchSettings(result, study) : []),
    ...(check ? [statesTable(check), ...tablesOf(model, study.network)] : []),
  ];
  return (
    <main>
      <h1>{study.name || "Untitled study"}</h1>
      <p class="byline">
        Made by Gridwright {version}.{" "}
        {result ? `Seed ${result.seed}.` : "The plan was given, so no seed applies."}
        {about && ` Plan shown: ${about}.`}
      </p>
      {study.description && <p>{study.description}</p>}
      <p class="verdict">{outcome.summary}</p>
      {check && <p>{costBasis(study)}</p>}
      <StillDiagram
        title={hardest ? `Flows ${hardest.label}` : "The network"}
        model={model}
        network={study.network}
      />
      {tables.map((data) => (
        <Section key={data.title} data={data} />
      ))}
    </main>
  );
}

export function reportHtml(study: Study, outcome: Outcome, extras: Extras = {}): string {
  const page = (
    <html lang="en" data-theme="light">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{study.name}</title>
        <style dangerouslySetInnerHTML={{ __html: tokens + diagramStyles + reportStyles }} />
      </head>
      <body>
        <Report study={study} outcome={outcome} {...extras} />
      </body>
    </html>
  );
  return `<!doctype html>\n${renderToString(page)}\n`;
}
