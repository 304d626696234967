/** A forecast, for a terminal. */

import type { Forecast } from "#engine/types";
import { FIT_METHODS, forecastSentence, termNames } from "../forecast.ts";
import { paragraphs, table } from "./text.ts";

export function describeForecast(forecast: Forecast): string {
  const { settings, held_back_years: heldBack } = forecast;
  const header = ["Method", ...termNames(forecast), "Error (%)", ...(heldBack > 0 ? ["Held back (%)"] : [])];
  const rows = forecast.fits.map((fit) => [
    FIT_METHODS[fit.method],
    ...fit.coefficients.map((value) => value.toLocaleString("en", { maximumSignificantDigits: 6 })),
    ...[fit.mean_error_percent, fit.held_back_error_percent ?? []].flat().map((error) => error.toFixed(4)),
  ]);
  const tested = heldBack > 0 ? ` A second fit leaves out the last ${heldBack} and is tested on them.` : "";
  return paragraphs(
    `${forecastSentence(forecast)} Model: ${settings.model}. Method: ${settings.method}.`,
    forecast.warning && `Warning: ${forecast.warning}`,
    table(header, rows),
    `Year 1 is ${settings.history.first_year}. The error is the mean over all ${settings.history.peaks.length} years.${tested}`,
  );
}
