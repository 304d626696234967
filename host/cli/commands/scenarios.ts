import { runWorkflow } from "../../driver.ts";
import type { CaseCommand } from "../command.ts";
import { buildOption, studyOptions } from "../flags.ts";
import { describePaths } from "../planning.ts";
import { paragraphs, table } from "../text.ts";

const megawatts = (values: number[]): string[] => values.map((mw) => mw.toFixed(1));

export default {
  name: "scenarios",
  summary: "show the scenarios of uncertain demand; with --build, test that plan on fresh paths",
  options: [buildOption, ...studyOptions],
  async answer(study, { pool, flags, signal, progress }) {
    const fan = await pool.call("fan", { study }, { signal });
    const tests = flags.build !== undefined && study.operation.uncertainty?.fresh_paths;
    const tested = tests
      ? await runWorkflow(
          pool,
          "fresh_paths",
          { study },
          { signal, onProgress: (now) => progress(describePaths(now)) },
        )
      : null;
    const spread = table(
      ["Stage", "5th percentile (MW)", "Forecast (MW)", "95th percentile (MW)"],
      fan.stages.map(({ most_mw, forecast_mw }, index) => [
        `${index + 1}`,
        ...megawatts([most_mw[0], forecast_mw, most_mw[1]]),
      ]),
    );
    const kept = table(
      ["Scenario", "Probability", ...fan.stages.map((_, index) => `Stage ${index + 1} (MW)`)],
      fan.scenarios.map(({ probability, demand_mw }, index) => [
        `${index + 1}`,
        probability.toFixed(4),
        ...megawatts(demand_mw),
      ]),
    );
    return {
      json: { ...fan, fresh_paths: tested },
      text: paragraphs(spread, kept, tested?.summary),
      solved: true,
    };
  },
} satisfies CaseCommand<{ build: string }>;
