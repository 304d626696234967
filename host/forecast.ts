/** A forecast in words, for both hosts. */

import type { FitMethod, Forecast } from "#engine/types";
import { figure } from "./format.ts";

export const FIT_METHODS: Record<FitMethod, string> = {
  exact: "Exact optimum",
  "so-sca-parallel": "SO-SCA, parallel",
  "so-sca-series": "SO-SCA, series",
  so: "Snake Optimizer",
  sca: "Sine Cosine",
  pso: "Particle swarm",
  "least-squares": "Least squares",
};

/** The name of each coefficient, highest power first. */
export function termNames({ coefficients }: Forecast): string[] {
  return ["Per year²", "Per year", "Constant"].slice(-coefficients.length);
}

export function forecastSentence({
  settings: { history },
  target_year,
  target_peak,
  growth,
}: Forecast): string {
  const peak = `${target_peak.toLocaleString("en", { maximumSignificantDigits: 4 })} ${history.unit}`.trim();
  const change = `${figure(Math.abs(growth - 1) * 100, 1)}% ${growth < 1 ? "below" : "above"}`;
  return `The forecast for ${target_year} is ${peak}, ${change} ${history.first_year + history.peaks.length - 1}.`;
}
