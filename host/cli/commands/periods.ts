import { Option } from "commander";
import type { Day, LoadShape, Representation, WindModel } from "#engine/types";
import { InputError } from "../../errors.ts";
import { figure } from "../../format.ts";
import { daysSentence, LOAD_SHAPES, meanPercent } from "../../periods.ts";
import type { PlainCommand } from "../command.ts";
import { readBytes } from "../open.ts";
import { type SaveFlags, saveChanged, saveOptions } from "../save.ts";
import { paragraphs, table } from "../text.ts";
import { number, pair, wholeNumber } from "../values.ts";

interface Flags extends SaveFlags {
  days: number;
  loadColumn: string[];
  windColumn: string[];
  fillGaps: boolean;
  shape: LoadShape;
  weibull: [number, number];
  cutIn: number;
  rated: number;
  cutOut: number;
  seed: number;
}

const collect = (name: string, earlier: string[] = []): string[] => [...earlier, name];

function windOf({ weibull, cutIn, rated, cutOut, seed }: Partial<Flags>): Partial<WindModel> {
  const wind = {
    weibull_shape: weibull?.[0],
    weibull_scale: weibull?.[1],
    cut_in: cutIn,
    rated,
    cut_out: cutOut,
    seed,
  };
  return Object.fromEntries(Object.entries(wind).filter(([, value]) => value !== undefined));
}

function describeHours({ periods }: Day): string {
  const rows = periods.map(({ name, load, wind }) => [
    name,
    (100 * load).toFixed(1),
    (100 * wind).toFixed(1),
  ]);
  return table(["Hour", "Load (%)", "Wind (%)"], rows);
}

function describeFit(days: Day[], fit: Representation): string {
  const row = (day: Day): string[] => [
    day.name,
    ...[day.days_per_year, meanPercent([day], "load"), meanPercent([day], "wind")].map((value) =>
      value.toFixed(1),
    ),
  ];
  return paragraphs(
    table(["Day", "Days a year", "Mean load (%)", "Mean wind (%)"], days.map(row)),
    `Energy is off by ${figure(fit.energy_error_percent)}% for load and ${figure(fit.wind_energy_error_percent)}% for wind.\n` +
      `The load's RMS error is ${figure(fit.hourly_error_percent)}% of the peak hour by hour, and ` +
      `${figure(fit.duration_error_percent)}% on the duration curve.`,
  );
}

export default {
  name: "periods",
  summary: "make the standard day of load and wind, or choose days from hourly data",
  usage: "[file]",
  options: [
    new Option("--days <n>", "how many days to choose from the file (default: 4)").argParser(wholeNumber(1)),
    new Option("--load-column <title>", "the file's column of load; repeat it to add several").argParser(
      collect,
    ),
    new Option("--wind-column <title>", "the same, for wind").argParser(collect),
    new Option("--fill-gaps", "fill in the hours that the file lacks"),
    new Option("--shape <shape>", "the standard day's load (default: winter-weekday)").choices(
      Object.keys(LOAD_SHAPES),
    ),
    new Option("--weibull <shape,scale>", "the wind speed's distribution (default: 2,9)").argParser(pair),
    new Option("--cut-in <m/s>", "the speed at which turbines start (default: 3)").argParser(number),
    new Option("--rated <m/s>", "the speed at which they are at full power (default: 12)").argParser(number),
    new Option("--cut-out <m/s>", "the speed at which they stop (default: 25)").argParser(number),
    new Option("--seed <n>", "orders the hours of the Weibull wind").argParser(wholeNumber(0)),
    ...saveOptions,
  ],
  async run([name = ""], { pool, flags }) {
    const request = {
      name,
      days: flags.days ?? 4,
      shape: flags.shape ?? "winter-weekday",
      wind: windOf(flags),
      choice: {
        load_columns: flags.loadColumn ?? [],
        wind_columns: flags.windColumn ?? [],
        fill_gaps: flags.fillGaps ?? false,
      },
    };
    if (!name && (flags.loadColumn || flags.windColumn || flags.fillGaps))
      throw new InputError("The flags --load-column, --wind-column and --fill-gaps need a file of hours.");
    const result = await pool.call("periods", request, { files: name ? [await readBytes(name)] : [] });
    const { days, fit, notes } = result;
    const saved = await saveChanged(pool, flags, (study) => ({
      ...study,
      operation: { ...study.operation, days },
    }));
    const details = fit ? [describeFit(days, fit)] : days.map(describeHours);
    return {
      json: result,
      text: paragraphs(daysSentence(days), ...details, notes.join("\n"), saved),
      solved: true,
    };
  },
} satisfies PlainCommand<Flags>;
