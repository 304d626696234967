/** Parsers for the values of flags. Commander adds the flag's name to their errors. */

import { InvalidArgumentError } from "commander";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function number(text: string): number {
  const value = Number(text);
  if (!DECIMAL.test(text.trim()) || !Number.isFinite(value))
    throw new InvalidArgumentError("It must be a number.");
  return value;
}

export function wholeNumber(least: number, most: number = 2 ** 32 - 1): (text: string) => number {
  return (text) => {
    const value = number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** Numbers with commas between them. */
export function numbers(text: string): number[] {
  return text.split(",").map(number);
}

export function pair(text: string): [number, number] {
  const [first, second, ...rest] = numbers(text);
  if (first !== undefined && second !== undefined && rest.length === 0) return [first, second];
  throw new InvalidArgumentError("It must be two numbers with a comma between them.");
}

/** One more `name=value`, where the value is a number, `true` or `false`. */
export function setting(
  text: string,
  earlier: Record<string, number | boolean> = {},
): Record<string, number | boolean> {
  const [, name, value] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!name || !value)
    throw new InvalidArgumentError("It must be a name and a value, such as population=20.");
  return { ...earlier, [name]: value === "true" || (value !== "false" && number(value)) };
}
