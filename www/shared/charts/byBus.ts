import type { ScaleOptions } from "@observablehq/plot";

const DIGIT_WIDTH = 7;
const LABEL_GAP = 6;

/** An axis with a place for every bus, and as many labels as fit. */
export function busAxis(buses: readonly { id: number }[], width: number): ScaleOptions {
  const domain = buses.map((bus) => bus.id);
  const digits = domain.reduce((most, id) => Math.max(most, `${id}`.length), 1);
  const every = Math.ceil((domain.length * (digits * DIGIT_WIDTH + LABEL_GAP)) / (width - 72));
  const ticks = domain.filter((_, index) => index % every === 0);
  return { type: "band", label: "Bus", domain, ticks, tickFormat: String, padding: 0.3 };
}
