import { Option } from "commander";
import type { Ending, Study, SweepResult } from "#engine/types";
import { runWorkflow } from "../../driver.ts";
import { duration, figure, planText, totalUnit } from "../../format.ts";
import { describeSweepProgress } from "../../jobs/sweep.ts";
import type { CaseCommand } from "../command.ts";
import { amend, searchOptions, studyOptions } from "../flags.ts";
import { paragraphs, table } from "../text.ts";
import { numbers, pair } from "../values.ts";

const ENDINGS: Partial<Record<Ending, string>> = {
  "time-limit": " The time limit cut a search short.",
  stopped: " It was stopped.",
};

interface Flags {
  rates: number[];
  lifetimes: [number, number][];
}

function describeSweep(study: Study, result: SweepResult): string {
  const { network } = study;
  const rows = result.points.map(({ rate, circuit_years, storage_years, cost, plan }) => [
    `${figure(rate * 100)}%`,
    figure(circuit_years),
    figure(storage_years),
    cost?.total.toFixed(3) ?? "-",
    plan ? planText(plan, network) || "nothing" : "no plan found",
  ]);
  const cost = `Cost${network.cost_unit && ","} ${totalUnit(study, true)}`.trim();
  return paragraphs(
    result.summary,
    table(["Rate", "Circuits, years", "Storage, years", cost, "Build"], rows),
    `Assessed ${figure(result.evaluations)} plans in ${duration(result.elapsed_ms)}.${ENDINGS[result.ending] ?? ""}`,
  );
}

export default {
  name: "sweep",
  summary: "plan under each of several discount rates and lifetimes",
  options: [
    new Option("--rates <rates>", "discount rates, such as 0.1,0.15").argParser(numbers),
    new Option("--lifetimes <circuits,storage>", "years of life; give it again for another pair").argParser(
      (text, earlier: Flags["lifetimes"] | undefined) => [...(earlier ?? []), pair(text)],
    ),
    ...studyOptions,
    ...searchOptions.filter(({ long }) => long !== "--target" && long !== "--no-proof"),
  ],
  async answer(study, { pool, flags, signal, progress, onNotice }) {
    const lifetimes = flags.lifetimes?.map(([circuit_years, storage_years]) => ({
      circuit_years,
      storage_years,
    }));
    const result = await runWorkflow(
      pool,
      "sweep",
      { study: { ...study, sweep: amend(study.sweep, { rates: flags.rates, lifetimes }) } },
      { signal, onNotice, onProgress: (now) => progress(describeSweepProgress(now)) },
    );
    return {
      json: result,
      text: describeSweep(study, result),
      solved: result.points.some(({ plan }) => plan),
    };
  },
} satisfies CaseCommand<Flags>;
