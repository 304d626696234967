/** How the page shows the methods' parameters. */

import type { Parameters } from "#engine/types";

export const PARAMETER_LABELS: Record<keyof Parameters, string> = {
  population: "Population",
  penalty: "Penalty weight",
  food: "Food at the end",
  exploring_step: "Exploring step",
  exploiting_step: "Exploiting step",
  amplitude: "First amplitude",
  switching_rate: "Switching rate",
  first_inertia: "First inertia",
  last_inertia: "Last inertia",
  own_pull: "Pull to own best",
  swarm_pull: "Pull to swarm's best",
  tournament: "Tournament size",
  mutation_rate: "Mutation rate",
  diversity_rate: "Diversity rate",
  neighbours: "Neighbours",
  abandon_after: "Visits to give up",
  best_pull: "Pull to the best",
  dc_start: "Start from a DC plan",
  corridor_filter: "Skip plans far from its size",
  cost_filter: "Skip plans of twice its cost",
};

export const WHOLE_PARAMETERS: (keyof Parameters)[] = [
  "population",
  "tournament",
  "neighbours",
  "abandon_after",
];
