/** Large planning studies whose optimum is known. */

import type { Study } from "#engine/types";

/** Too little for one copy to help another. */
const TIE_MVA = 0.001;

/** `count` copies of a network, in a chain by one weak tie each. The optimum is `count` times the original's. */
export function tiled(study: Study, count: number): Study {
  const { buses, corridors, units } = study.network;
  const stride = Math.max(...buses.map(({ id }) => id));
  const offsets = Array.from({ length: count }, (_, copy) => copy * stride);
  const ties = corridors.slice(0, 1).flatMap((like) =>
    offsets.slice(1).map((offset) => ({
      ...like,
      from: like.from + offset - stride,
      to: like.from + offset,
      existing: 1,
      max_new: 0,
      rating_mva: TIE_MVA,
    })),
  );
  const network = {
    ...study.network,
    buses: offsets.flatMap((offset) => buses.map((bus) => ({ ...bus, id: bus.id + offset }))),
    corridors: offsets
      .flatMap((offset) => corridors.map((own) => ({ ...own, from: own.from + offset, to: own.to + offset })))
      .concat(ties),
    units: offsets.flatMap((offset) => units.map((unit) => ({ ...unit, bus: unit.bus + offset }))),
    dispatches: [],
  };
  return { ...study, network };
}
