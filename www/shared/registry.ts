/** What the features add to the page. The shell fills it, so that nothing here or in a feature imports one. */

import type { Study } from "#engine/types";
import type { Area } from "./slots.ts";

type Lists = Required<Omit<Area, "start">>;

export const areas: Area[] = [];

/** Everything of one kind that the areas add, in order. */
export function registered<Kind extends keyof Lists>(kind: Kind): Lists[Kind][number][] {
  const rank = (entry: object): number => ("order" in entry ? Number(entry.order) : 0);
  return areas.flatMap((area): Lists[Kind][number][] => area[kind] ?? []).sort((a, b) => rank(a) - rank(b));
}

/** The path of the view that runs a study's command. */
export function viewFor({ command }: Study): string {
  return registered("views").find((view) => view.commands?.includes(command))?.path ?? "plan";
}
