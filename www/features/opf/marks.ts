/** Prices and binding limits as marks on the diagram. */

import type { OpfResult } from "#engine/types";
import type { Drawing, Shade } from "../../shared/diagram/types.ts";
import { fixed } from "../../shared/format.ts";

/** By the number of bands, the shade of each. */
const SHADES = [[2], [0, 4], [0, 2, 4], [0, 1, 3, 4], [0, 1, 2, 3, 4]];
/** This share of the prices at each end does not stretch the scale, so that one bus cannot flatten the rest. */
const OUTLIERS = 0.02;

interface Band extends Shade {
  /** In cents, as prices are shown. */
  highest: number;
}

const cents = (price: number): number => Math.round(price * 100);

/** One scale for all the results, so that a colour means the same with the plan and without. */
export function priceBands(results: OpfResult[]): Band[] {
  const prices = results.flatMap(({ buses }) => buses.flatMap(({ price }) => price ?? [])).map(cents);
  prices.sort((a, b) => a - b);
  const skipped = Math.floor(prices.length * OUTLIERS);
  const [low = 0, high = 0] = [prices[skipped], prices.at(-1 - skipped)];
  const stepOf = (price: number): number => {
    const share = high > low ? (price - low) / (high - low) : 0.5 + Math.sign(price - low);
    return Math.min(Math.max(Math.floor(share * SHADES.length), 0), SHADES.length - 1);
  };
  const steps = [...new Set(prices.map(stepOf))];
  return steps.map((step, index) => {
    const own = prices.filter((price) => stepOf(price) === step);
    const ends = [...new Set([own[0] ?? 0, own.at(-1) ?? 0])];
    return {
      shade: SHADES[steps.length - 1]?.[index] ?? step,
      highest: own.at(-1) ?? 0,
      name: `${ends.map((end) => fixed(end / 100, 2)).join(" to ")} $/MWh`,
    };
  });
}

export function marksOf(
  opf: OpfResult,
  bands: Band[],
): Pick<Drawing, "busMarks" | "corridorMarks" | "shades"> {
  const [busMarks, corridorMarks]: [Drawing["busMarks"], Drawing["corridorMarks"]] = [{}, {}];
  for (const { id, price } of opf.buses) {
    const band = price === null ? undefined : bands.find(({ highest }) => cents(price) <= highest);
    if (band && price !== null) busMarks[id] = { shade: band.shade, label: `${fixed(price, 2)} $/MWh` };
  }
  for (const { corridor } of opf.binding)
    if (corridor !== null) corridorMarks[corridor] = { label: "At limit" };
  return { busMarks, corridorMarks, shades: opf.status === "solved" ? bands : [] };
}
