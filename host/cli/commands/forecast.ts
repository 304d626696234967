import { existsSync } from "node:fs";
import { Option } from "commander";
import type { FitMethod, ForecastModel, ForecastSettings, History } from "#engine/types";
import { InputError } from "../../errors.ts";
import { FIT_METHODS } from "../../forecast.ts";
import type { Pool } from "../../pool.ts";
import type { PlainCommand } from "../command.ts";
import { describeForecast } from "../forecast.ts";
import { readBytes } from "../open.ts";
import { type SaveFlags, saveChanged, saveOptions } from "../save.ts";
import { paragraphs } from "../text.ts";
import { wholeNumber } from "../values.ts";

interface Flags extends SaveFlags {
  model: ForecastModel;
  method: FitMethod;
  year: number;
  holdBack: number;
  series: string;
  acceptFall: boolean;
  seed: number;
}

/** A built-in series, a file's only one, or the one of a file's that `series` names. */
async function openHistory(pool: Pool, name: string, series: string | undefined): Promise<History> {
  const isFile = existsSync(name);
  const all = isFile
    ? await pool.call("read_histories", { name }, { files: [await readBytes(name)] })
    : await pool.call("builtin_histories", {});
  const wanted = isFile ? series : name;
  const found = all.find((history) =>
    wanted ? history.name.toLowerCase() === wanted.toLowerCase() : all.length === 1,
  );
  if (found) return found;
  const names = all.map((history) => history.name).join(", ");
  if (!isFile)
    throw new InputError(`"${name}" is not a file or a built-in series. The series are: ${names}.`);
  const cause = series ? `has no series "${series}"` : "repeats its years, as it holds several series";
  throw new InputError(`${name} ${cause}. Choose one with --series: ${names}.`);
}

export default {
  name: "forecast",
  summary: "fit a trend to a table of years and peaks, and extend it",
  usage: "<file>",
  options: [
    new Option("--model <model>", "the trend (default: linear)").choices(["linear", "quadratic"]),
    new Option("--method <method>", "how to fit it (default: exact)").choices(Object.keys(FIT_METHODS)),
    new Option("--year <year>", "the target year (default: ten years on)").argParser(wholeNumber(0, 9999)),
    new Option("--hold-back <years>", "years to test the fit on (default: 5)").argParser(wholeNumber(0)),
    new Option("--series <name>", "which series to use, of a table that has several"),
    new Option("--seed <n>", "the same seed gives the same result").argParser(wholeNumber(0)),
    new Option("--accept-fall", "let a forecast that falls into the study"),
    ...saveOptions,
  ],
  async run([name = ""], { pool, flags }) {
    const given: Partial<ForecastSettings> = {
      history: await openHistory(pool, name, flags.series),
      model: flags.model,
      method: flags.method,
      target_year: flags.year,
      held_back: flags.holdBack,
      accept_fall: flags.acceptFall,
      seed: flags.seed,
    };
    const settings = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
    const forecast = await pool.call("forecast", { settings });
    const saved = await saveChanged(pool, flags, (study) => ({ ...study, forecast: forecast.settings }));
    return { json: forecast, text: paragraphs(describeForecast(forecast), saved), solved: true };
  },
} satisfies PlainCommand<Flags>;
