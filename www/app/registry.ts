import type { Area } from "./slots.ts";

type Lists = Required<Omit<Area, "start">>;

export function areas(): Area[] {
  return Object.values(import.meta.glob<Area>("../*/area.ts", { eager: true, import: "default" }));
}

/** Everything of one kind that the areas add, in order. */
export function registered<Kind extends keyof Lists>(kind: Kind): Lists[Kind][number][] {
  const rank = (entry: object): number => ("order" in entry ? Number(entry.order) : 0);
  return areas()
    .flatMap((area): Lists[Kind][number][] => area[kind] ?? [])
    .sort((a, b) => rank(a) - rank(b));
}
