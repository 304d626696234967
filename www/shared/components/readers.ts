/** Reads what people type into fields. */

export type Reading<Value> = { value: Value } | { error: string };

export interface NumberRules {
  /** An empty field means null. */
  optional?: boolean | undefined;
  /** A whole number, not below 0. */
  integer?: boolean | undefined;
  min?: number | undefined;
  max?: number | undefined;
  /** The field's own unit, which may be typed after the number. */
  unit?: string | undefined;
}

const LARGEST_INTEGER = 2 ** 32 - 1;

/** A unit such as "% a year" is also typed as a bare percent sign. */
function withoutUnit(text: string, unit = ""): string {
  const typed = [unit, ...(unit.startsWith("%") ? ["%"] : [])].find((own) => own && text.endsWith(own));
  return (typed && text.slice(0, -typed.length).trimEnd()) || text;
}

export function readNumber(
  text: string,
  { optional, integer, min, max, unit }: NumberRules,
): Reading<number | null> {
  const typed = withoutUnit(text.trim(), unit).replace("−", "-");
  if (typed === "") return optional ? { value: null } : { error: "Enter a number." };
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(typed)) {
    return {
      error: `"${typed}" can be read two ways. Write ${typed.replace(",", "")} or ${typed.replace(",", ".")}.`,
    };
  }
  const value = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(typed)
    ? Number(typed.replace(",", "."))
    : Number.NaN;
  if (!Number.isFinite(value)) return { error: `"${typed}" is not a number.` };
  if (integer && !Number.isInteger(value)) return { error: "Enter a whole number." };
  const [least, most] = [min ?? (integer ? 0 : -Infinity), max ?? (integer ? LARGEST_INTEGER : Infinity)];
  if (value < least) return { error: `Enter ${least} or more.` };
  return value > most ? { error: `Enter ${most} or less.` } : { value };
}

/** Numbers parted by spaces, commas or semicolons. */
export function readList(text: string, rules: NumberRules): Reading<number[] | null> {
  const values: number[] = [];
  for (const word of text.split(/[\s,;]+/).filter((word) => word && word !== rules.unit)) {
    const reading = readNumber(word, rules);
    if ("error" in reading) return reading;
    values.push(reading.value ?? 0);
  }
  return { value: values.length === 0 && rules.optional ? null : values };
}
