/** Operating periods in words, for both hosts. */

import type { Day, LoadShape } from "#engine/types";
import { figure } from "./format.ts";

export const LOAD_SHAPES: Record<LoadShape, string> = {
  "winter-weekday": "Winter weekday, which has the year's peak",
  "winter-weekend": "Winter weekend",
  "summer-weekday": "Summer weekday",
  "summer-weekend": "Summer weekend",
  "spring-weekday": "Spring or autumn weekday",
  "spring-weekend": "Spring or autumn weekend",
};

/** The mean share of load or wind over the hours that the days stand for, in percent. */
export function meanPercent(days: Day[], of: "load" | "wind"): number {
  let [sum, hours] = [0, 0];
  for (const { days_per_year, periods } of days) {
    for (const period of periods) {
      sum += days_per_year * period.hours * period[of];
      hours += days_per_year * period.hours;
    }
  }
  return hours > 0 ? (100 * sum) / hours : 0;
}

export function daysSentence(days: Day[]): string {
  if (days.length === 0) return "One period at peak demand stands for the year.";
  const periods = days.flatMap((day) => day.periods).length;
  const subject = days.length === 1 ? `One day of ${periods} periods stands` : `${days.length} days stand`;
  const [load, wind] = [meanPercent(days, "load"), meanPercent(days, "wind")];
  return `${subject} for the year, with mean load ${figure(load, 0)}% and mean wind ${figure(wind, 0)}%.`;
}
