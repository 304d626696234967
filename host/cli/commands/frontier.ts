import { Option } from "commander";
import type {
  Ending,
  FrontierPoint,
  FrontierProgress,
  FrontierResult,
  Objective,
  Study,
} from "#engine/types";
import { runWorkflow } from "../../driver.ts";
import { duration, figure, planText } from "../../format.ts";
import { describeFrontierProgress, describeOutlook } from "../../jobs/frontier.ts";
import type { CaseCommand } from "../command.ts";
import { amend, searchOptions, studyOptions } from "../flags.ts";
import { paragraphs, table } from "../text.ts";
import { numbers, wholeNumber } from "../values.ts";

const ENDINGS: Partial<Record<Ending, string>> = {
  "time-limit": " The time limit cut it short.",
  stopped: " It was stopped.",
};

interface Flags {
  objectives: Objective[];
  grid: number;
  passes: number;
  budgets: number[];
  weights: number[];
  cellEvaluations: number;
  mostPoints: number;
}

/** The epsilon grid: a row for each cell, with its caps and its best plan. */
function describeCells({ objectives, cells }: FrontierResult): string {
  const capped = objectives.slice(1);
  return table(
    [...capped.map(({ name, sign }) => `${name} at ${sign < 0 ? "least" : "most"}`), "Plan"],
    cells.map(({ limits, point }) => [
      ...capped.map(({ sign }, index) => figure(sign * (limits[index + 1] ?? 0), 3)),
      point === null ? "empty" : `${point + 1}`,
    ]),
  );
}

function describeFrontier({ network }: Study, result: FrontierResult): string {
  const headings = result.objectives.map(({ name, unit }) => (unit ? `${name}, ${unit}` : name));
  const figures = (point?: FrontierPoint): string[] =>
    result.objectives.map(({ sign }, objective) => {
      const value = point?.values[objective];
      return value === undefined ? "-" : figure(sign * value, 3);
    });
  const values = (point: number | null): string[] => figures(result.points[point ?? -1]);
  const numbered = (point: number | null): string => (point === null ? "-" : `${point + 1}`);
  const points = result.points.map(({ plan }, point) => [
    numbered(point),
    ...values(point),
    planText(plan, network) || "nothing",
  ]);
  const budgets = result.budgets.map(({ limits, point }) => [
    figure(limits[0] ?? 0, 3),
    numbered(point),
    ...values(point),
  ]);
  const payoff = result.payoff.map((point, objective) => [
    result.objectives[objective]?.name ?? "",
    numbered(point),
    ...values(point),
  ]);
  const unchecked = (result.unchecked ?? []).map((point) => [
    ...figures(point),
    planText(point.plan, network) || "nothing",
  ]);
  return paragraphs(
    result.summary,
    table(["Plan", ...headings, "Build"], points),
    table(["Budget", "Plan", ...headings], budgets),
    headings.length > 2 && table(["Best in", "Plan", ...headings], payoff),
    headings.length > 2 && describeCells(result),
    points.length > 1 && `The best compromise for the weights is plan ${numbered(result.compromise)}.`,
    result.notes.join("\n"),
    table([...headings, "Build (unchecked)"], unchecked),
    `Assessed ${figure(result.evaluations)} plans in ${duration(result.elapsed_ms)}.${ENDINGS[result.ending] ?? ""}`,
  );
}

export default {
  name: "frontier",
  summary: "trace the trade-off between cost and blackout size, or other objectives",
  options: [
    new Option("--objectives <names>", "what to trade off (default: cost,worst-blackout)").argParser((text) =>
      text.split(",").map((name) => name.trim()),
    ),
    new Option("--grid <n>", "caps tried on each objective after the first").argParser(wholeNumber(2)),
    new Option("--passes <n>", "passes over that grid").argParser(wholeNumber(1)),
    new Option("--cell-evaluations <n>", "plans tried in one cell in one pass").argParser(wholeNumber(1)),
    new Option("--most-points <n>", "thin a larger frontier to this many plans").argParser(wholeNumber(1)),
    new Option("--budgets <costs>", "also find the best plan within each of these").argParser(numbers),
    new Option("--weights <weights>", "how much each objective counts in the compromise").argParser(numbers),
    ...studyOptions,
    ...searchOptions.filter((option) => option.long !== "--target"),
  ],
  async answer(study, { pool, flags, signal, progress, onNotice }) {
    const { objectives, grid, passes, budgets, weights, cellEvaluations, mostPoints } = flags;
    const frontier = amend(study.frontier, {
      objectives,
      grid,
      passes,
      budgets,
      weights,
      evaluations: cellEvaluations,
      most_points: mostPoints,
    });
    let outlook = "";
    const onProgress = (now: FrontierProgress): void => {
      // A line of progress may be passed over, or soon replaced.
      if (!outlook) {
        outlook = describeOutlook(now.outlookS);
        if (outlook) onNotice(outlook);
      }
      progress(describeFrontierProgress({ ...now, outlookS: null }));
    };
    const result = await runWorkflow(
      pool,
      "frontier",
      { study: { ...study, frontier } },
      { signal, onNotice, onProgress },
    );
    return { json: result, text: describeFrontier(study, result), solved: result.points.length > 0 };
  },
} satisfies CaseCommand<Flags>;
