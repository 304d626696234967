import { Option } from "commander";
import type { CascadeResult, RiskResult } from "#engine/types";
import { runWorkflow } from "../../driver.ts";
import { InputError } from "../../errors.ts";
import { duration, figure } from "../../format.ts";
import { repeated } from "../cascade-flags.ts";
import type { CaseCommand } from "../command.ts";
import { buildOption, studyOptions } from "../flags.ts";
import { ruleFlagsGiven, type SecurityFlags, unusedRules } from "../security-flags.ts";
import { paragraphs, table } from "../text.ts";
import { number } from "../values.ts";

const MOST_ROWS = 10;
const BAR_WIDTH = 40;

interface Flags extends SecurityFlags {
  trip: string[];
  threshold: number;
}

function namesContingencies(flags: Partial<Flags>): boolean {
  return flags.rules === "utility" || ruleFlagsGiven(flags).some((flag) => flag.startsWith("--contingenc"));
}

function describeCascade({ summary, warnings, steps }: CascadeResult): string {
  const rows = steps.map((step, index) => [`${index + 1}`, step.shed_mw.toFixed(1), step.sentence]);
  return paragraphs(summary, warnings.join("\n"), table(["Step", "Lost MW", "What happens"], rows));
}

function describeRisk(risk: RiskResult): string {
  const tallest = Math.max(...risk.histogram.map((bin) => bin.triggers), 1);
  const bins = risk.histogram.map((bin) => [
    bin.to_mw === 0 ? "none" : `up to ${figure(bin.to_mw, 3)}`,
    figure(bin.triggers),
    "#".repeat(Math.ceil((bin.triggers / tallest) * BAR_WIDTH)),
  ]);
  const worst = risk.cascades
    .slice(0, MOST_ROWS)
    .filter((row) => row.shed_mw > 0)
    .map((row) => [row.trip, row.shed_mw.toFixed(1), `${row.steps}`]);
  const lines = risk.lines
    .slice(0, MOST_ROWS)
    .map((line) => [line.name, line.starts_mw.toFixed(1), line.spreads_mw.toFixed(1)]);
  const { expected } = risk;
  const leftOut = expected?.without_rates ? ` Triggers without outage rates: ${expected.without_rates}.` : "";
  return paragraphs(
    risk.summary,
    risk.warnings.join("\n"),
    risk.worst_mw > 0 && table(["MW lost", "Triggers", ""], bins),
    table(["Worst triggers", "Lost MW", "Steps"], worst),
    table(["Line", "Starts, MW of the mean", "Spreads, MW of the mean"], lines),
    expected && `Expected loss: ${figure(expected.mw_per_year)} MW a year.${leftOut}`,
    `${figure(risk.cascades.length)} ${risk.physics.toUpperCase()} cascades in ${duration(risk.elapsed_ms)}.`,
  );
}

export default {
  name: "cascade",
  summary: "follow the cascade that --trip starts, or without it measure the risk over a set of triggers",
  options: [
    new Option("--trip <elements>", "what to lose, such as 9-12,12-13 or unit:3 or bus:7").argParser(
      repeated,
    ),
    new Option("--threshold <mw>", "count the blackouts above this (default: a tenth of demand)").argParser(
      number,
    ),
    buildOption,
    ...studyOptions,
  ],
  async answer(opened, { pool, flags, signal, progress }) {
    const namesSet = "triggers" in flags || "trigger" in flags;
    const triggers = !namesSet && namesContingencies(flags) ? "contingencies" : opened.cascade.triggers;
    const asksForSet = namesSet || namesContingencies(flags);
    const trip = flags.trip?.join(",") ?? (asksForSet ? "" : opened.cascade.trip);
    const threshold_mw = flags.threshold ?? opened.cascade.threshold_mw;
    const study = { ...opened, cascade: { ...opened.cascade, trip, triggers, threshold_mw } };
    const unused = unusedRules(flags, "A cascade");
    if (/[^\s,]/.test(trip)) {
      const result = await pool.call("cascade", { study }, { signal });
      result.warnings.push(...unused);
      return { json: result, text: describeCascade(result), solved: true };
    }
    if (flags.trip) throw new InputError("--trip names no line. Write one as its two buses, such as 9-12.");
    const risk = await runWorkflow(
      pool,
      "risk",
      { study },
      {
        signal,
        onProgress: ({ done, cascades }) => progress(`${figure(done)} of ${figure(cascades)} cascades`),
      },
    );
    risk.warnings.push(...unused);
    return { json: risk, text: describeRisk(risk), solved: true };
  },
} satisfies CaseCommand<Flags>;
