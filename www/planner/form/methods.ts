/** The methods by name, and the settings that each one reads. */

import type { Method, Parameters } from "#engine/types";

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

const SHARED = ["population", "penalty"] as const;
const SNAKE = [...SHARED, "food", "exploring_step", "exploiting_step"] as const;

export const METHODS: Record<
  Method,
  { label: string; hint: string; parameters?: readonly (keyof Parameters)[] }
> = {
  auto: { label: "Automatic", hint: "The fastest route known for this study." },
  exact: { label: "Exact", hint: "One mixed-integer programme, which proves its plan cheapest. DC only." },
  benders: { label: "Benders decomposition", hint: "Exact, by learning from each plan that fails. DC only." },
  constructive: { label: "Constructive", hint: "Adds the most useful circuit, one at a time. DC only." },
  so: {
    label: "Snake Optimizer",
    hint: "A population that explores, then feeds, fights and mates.",
    parameters: SNAKE,
  },
  sca: {
    label: "Sine Cosine",
    hint: "A population that swings ever closer around its best plan.",
    parameters: [...SHARED, "amplitude"],
  },
  "so-sca-parallel": {
    label: "Snake and Sine Cosine, in parallel",
    hint: "The two share a population, and the better one gets more of it.",
    parameters: [...SNAKE, "amplitude", "switching_rate"],
  },
  "so-sca-series": {
    label: "Snake and Sine Cosine, in series",
    hint: "The two move one population in turn.",
    parameters: [...SNAKE, "amplitude"],
  },
  pso: {
    label: "Particle swarm",
    hint: "Each plan is pulled towards its own best and the swarm's.",
    parameters: [...SHARED, "first_inertia", "last_inertia", "own_pull", "swarm_pull"],
  },
  cbga: {
    label: "Chu-Beasley genetic algorithm",
    hint: "Breeds one plan at a time, and keeps the population diverse.",
    parameters: ["population", "tournament", "mutation_rate", "diversity_rate"],
  },
  mabc: {
    label: "Bee colony",
    hint: "Searches around good plans, and abandons those that stop improving.",
    parameters: [
      ...SHARED,
      "neighbours",
      "abandon_after",
      "best_pull",
      "dc_start",
      "corridor_filter",
      "cost_filter",
    ],
  },
};
