/** The flags that divide a study into stages. */

import { InvalidArgumentError, Option } from "commander";
import type { Operation, Stage } from "#engine/types";
import { InputError } from "../errors.ts";
import { number } from "./values.ts";

export interface StageFlags {
  stages: Stage[];
  stageRate: number;
}

/** Each stage lasts until the next, and the last as long as the one before it. */
function stagesOf(text: string): Stage[] {
  const starts = text.split(",").map((part) => {
    const [year, demand, ...rest] = part.split("=").map(number);
    if (year !== undefined && demand !== undefined && rest.length === 0) return { year, demand };
    throw new InvalidArgumentError('Write each stage as YEAR=DEMAND, such as "2030=0.7,2035=1".');
  });
  return starts.map(({ year, demand }, index) => {
    const neighbour = starts[index + 1] ?? starts[index - 1];
    const years = Math.abs((neighbour?.year ?? year) - year) || 1;
    return { year, years, cost_factor: 1, demand_scale: demand, capacity_scale: 1 };
  });
}

export const stageOptions: Option[] = [
  new Option(
    "--stages <year=demand,...>",
    'build in stages, each with its multiple of the load, such as "2030=0.7,2035=1"',
  ).argParser(stagesOf),
  new Option(
    "--stage-rate <rate>",
    "discount each year's costs to the start of the first stage, at this rate",
  ).argParser(number),
];

export function stagesAfter(
  own: Stage[],
  { stages = own, stageRate }: Partial<StageFlags>,
): Pick<Operation, "stages" | "discount_rate"> {
  if (stageRate === undefined) return { stages };
  const [first] = stages;
  if (!first) throw new InputError("--stage-rate needs a study with stages. Give --stages.");
  if (stageRate < 0 || stageRate > 1)
    throw new InputError(`--stage-rate is ${stageRate}, but must be from 0 to 1. Write 5% as 0.05.`);
  const factor = (stage: Stage): number => (1 + stageRate) ** (first.year - stage.year);
  return {
    stages: stages.map((stage) => ({ ...stage, cost_factor: factor(stage) })),
    discount_rate: stageRate,
  };
}
