/** A side of a transfer is text, such as `1,2,area:3`. Clicks on the diagram edit it. */

import type { Network } from "#engine/types";

const wordsOf = (side: string): string[] =>
  side
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);

export function busesOf(side: string, { buses }: Network): number[] {
  const words = new Set(wordsOf(side));
  return buses
    .filter(({ id, area, zone }) =>
      [`${id}`, `bus:${id}`, `area:${area}`, `zone:${zone}`].some((word) => words.has(word)),
    )
    .map(({ id }) => id);
}

export function namesBus(side: string, bus: number): boolean {
  return withoutBus(side, bus) !== wordsOf(side).join();
}

export function withoutBus(side: string, bus: number): string {
  return wordsOf(side)
    .filter((word) => word !== `${bus}` && word !== `bus:${bus}`)
    .join();
}

export function withBus(side: string, bus: number): string {
  return [...wordsOf(side), bus].join();
}
