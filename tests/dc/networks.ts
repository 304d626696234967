/** Small seeded studies, and an engine to put them to. */

import { afterAll } from "vitest";
import { generator } from "../../bench/perturb.ts";
import { openPool } from "../../host/node/pool.ts";

export const pool = await openPool(1);
afterAll(() => pool.close());

/** A study from the fields of a study file. */
export async function studyOf(fields) {
  const file = new TextEncoder().encode(JSON.stringify({ format: "gridwright-study", ...fields }));
  return (await pool.call("open", { name: "study.json" }, { files: [file] })).study;
}

/**
 * A network with islands, parallel corridors, taps, unrated lines and negative reactances.
 * Its figures are round and few, so that many solutions tie.
 */
export function randomNetwork(seed, { buses, corridors, candidates }) {
  const random = generator(seed);
  const pick = (...options) => options[Math.floor(random() * options.length)];
  const corridor = (_, index) => {
    const [from, isNegative, isCandidate] = [index % buses, random() < 0.08, index >= corridors - candidates];
    return {
      from: from + 1,
      to: ((from + 1 + Math.floor(random() * (buses - 1))) % buses) + 1,
      existing: isCandidate ? pick(0, 0, 1) : pick(0, 1, 1, 2),
      max_new: isCandidate ? pick(1, 2) : 0,
      cost: pick(10, 17, 20, 31),
      r_pu: 0.02,
      x_pu: isNegative ? -0.037 : pick(0.1, 0.2, 0.2, 0.4),
      rating_mva: isNegative || random() < 0.9 ? pick(40, 60, 60, 100) : null,
      tap: pick(1, 1, 1, 1.05),
    };
  };
  const unit = (bus) => ({
    bus,
    pmax_mw: pick(30, 40) * buses,
    p_mw: 40,
    cost: { polynomial: [pick(10, 20, 30), 0] },
  });
  return {
    buses: Array.from({ length: buses }, (_, index) => ({ id: index + 1, pd_mw: pick(0, 20, 40, 60) })),
    corridors: Array.from({ length: corridors }, corridor),
    units: [1, 2].map(unit),
  };
}
