import type { ScaleOptions } from "@observablehq/plot";

const LABEL_WIDTH = 34;

/** An axis with a place for every bus, and as many labels as fit. */
export function busAxis(buses: readonly { id: number }[], width: number): ScaleOptions {
  const domain = buses.map((bus) => bus.id);
  const every = Math.ceil((domain.length * LABEL_WIDTH) / (width - 72));
  const ticks = domain.filter((_, index) => index % every === 0);
  return { type: "band", label: "Bus", domain, ticks, tickFormat: String, padding: 0.3 };
}
