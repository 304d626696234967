/** Figures as the page writes them. Those that the command line shares are in `host/format.ts`. */

import type { Network, Study } from "#engine/types";
import { totalUnit } from "../../host/format.ts";

const formats = new Map<string, Intl.NumberFormat>();

/** The options by which the page's formats differ. A format is remembered by these alone. */
type Digits = Pick<Intl.NumberFormatOptions, "maximumFractionDigits" | "maximumSignificantDigits">;

function formatted(value: number, digits: Digits): string {
  const key = `${digits.maximumFractionDigits} ${digits.maximumSignificantDigits}`;
  const format =
    formats.get(key) ??
    new Intl.NumberFormat("en", { ...digits, minimumFractionDigits: digits.maximumFractionDigits });
  formats.set(key, format);
  return format
    .format(value)
    .replace(/^-(?=[0.]*$)/, "")
    .replace("-", "−");
}

/** A figure with a set number of decimals. */
export function fixed(value: number, decimals = 0): string {
  return formatted(value, { maximumFractionDigits: decimals });
}

/** A figure to a few significant digits. Whole numbers are never rounded away. */
export function significant(value: number, digits = 4): string {
  if (Math.abs(value) >= 10 ** digits || Math.abs(value) < 1e-9) return fixed(value);
  return formatted(value, { maximumSignificantDigits: digits });
}

export function percent(share: number, decimals = 0): string {
  return `${fixed(share * 100, decimals)}%`;
}

export function money(amount: number, network: Pick<Network, "cost_unit">): string {
  return `${significant(amount)} ${network.cost_unit}`.trim();
}

/** The unit of a plan's whole cost, such as "M$ a year". A price is always in the network's plain unit. */
export function costUnit(study: Study): string {
  return totalUnit(study);
}

export function wholeCost(amount: number, study: Study): string {
  return `${significant(amount)} ${costUnit(study)}`.trim();
}

export function when(time: number): string {
  return new Date(time).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" });
}

/** "1 circuit" or "6 circuits". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${fixed(count)} ${count === 1 ? noun : plural}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
