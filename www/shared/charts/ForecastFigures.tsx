import type { JSX } from "preact";
import type { Fit, Forecast } from "#engine/types";
import { FIT_METHODS, termNames } from "../../../host/forecast.ts";
import { type Column, Figure, type Plot, seriesColour, Table, tableOf } from "../components/index.ts";
import { counted } from "../format.ts";

function colourOf({ method }: Fit, index: number): string {
  return method === "least-squares" ? "currentColor" : seriesColour(index);
}

function ForecastChart({ forecast }: { forecast: Forecast }): JSX.Element {
  const { fits, values, settings, target_year, target_peak } = forecast;
  const { first_year, peaks, unit } = settings.history;
  const year = (_: unknown, index: number): number => first_year + index;
  const peak = (value: number): number => value;
  const plot = (Plot: Plot) => ({
    x: { label: "Year", tickFormat: "d" },
    y: { label: unit ? `Demand (${unit})` : "Demand", grid: true, tickFormat: "~s" },
    marks: [
      Plot.ruleX([first_year + peaks.length - 1], { strokeOpacity: 0.25 }),
      // The exact optimum is drawn last: most of the others lie under it.
      ...fits
        .map((fit, index) =>
          Plot.line(fit.values, {
            x: year,
            y: peak,
            stroke: colourOf(fit, index),
            strokeWidth: fit.method === settings.method ? 2.5 : 1.25,
            strokeDasharray: fit.method === "least-squares" ? "4 4" : undefined,
          }),
        )
        .reverse(),
      Plot.dot(peaks, { x: year, y: peak, fill: "currentColor", r: 2.5, tip: { format: { x: "d" } } }),
      Plot.dot([target_peak], { x: () => target_year, y: peak, r: 6, strokeWidth: 2 }),
    ],
  });
  const columns: Column<number>[] = [
    { label: "Year", value: (index) => String(first_year + index) },
    { label: "Recorded", unit, value: (index) => peaks[index] ?? null },
    ...fits.map((fit) => ({
      label: FIT_METHODS[fit.method],
      unit,
      value: (index: number) => fit.values[index] ?? null,
    })),
  ];
  return (
    <Figure
      title="History and forecast"
      height={320}
      plot={plot}
      table={() => tableOf("History and forecast", [...values.keys()], columns)}
      legend={fits.map((fit, index) => ({ label: FIT_METHODS[fit.method], colour: colourOf(fit, index) }))}
    >
      Dots are the record, and the ring is the target year. Searches that reach the optimum lie under its
      line.
    </Figure>
  );
}

/** Every method's trend, in one chart and one table. */
export function ForecastFigures({ forecast }: { forecast: Forecast }): JSX.Element {
  const heldBack = forecast.held_back_years;
  const columns: Column<Fit>[] = [
    { label: "Method", value: (fit) => FIT_METHODS[fit.method] },
    ...termNames(forecast).map((label, term) => ({
      label,
      value: (fit: Fit) => fit.coefficients[term] ?? null,
    })),
    { label: "Mean error", unit: "%", decimals: 4, value: (fit) => fit.mean_error_percent },
    { label: "Held-back error", unit: "%", decimals: 2, value: (fit) => fit.held_back_error_percent },
  ];
  return (
    <>
      <ForecastChart forecast={forecast} />
      <div class="card">
        <Table title="Fit by method" rows={forecast.fits} columns={columns} />
        <p class="note">
          Year 1 is {forecast.settings.history.first_year}.{" "}
          {heldBack > 0
            ? `The held-back error is on the last ${counted(heldBack, "year")}, for a fit made without them.`
            : "No year is held back."}
        </p>
      </div>
    </>
  );
}
