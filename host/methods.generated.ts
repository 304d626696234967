// Generated from the engine's registry of methods by `npm run schema`.

export default {
  "auto": {
    "name": "auto",
    "label": "Automatic",
    "description": "The fastest route known for this study.",
    "physics": [
      "dc",
      "dc-losses",
      "ac"
    ],
    "deterministic": false,
    "needs_solver": false,
    "proof_follows": true,
    "parameters": []
  },
  "exact": {
    "name": "exact",
    "label": "Exact",
    "description": "One mixed-integer programme, which proves its plan cheapest.",
    "physics": [
      "dc",
      "dc-losses"
    ],
    "deterministic": true,
    "needs_solver": true,
    "proof_follows": false,
    "parameters": []
  },
  "benders": {
    "name": "benders",
    "label": "Benders decomposition",
    "description": "Exact, by learning from each plan that fails.",
    "physics": [
      "dc",
      "dc-losses"
    ],
    "deterministic": true,
    "needs_solver": true,
    "proof_follows": false,
    "parameters": []
  },
  "constructive": {
    "name": "constructive",
    "label": "Constructive",
    "description": "Adds the most useful circuit, one at a time.",
    "physics": [
      "dc",
      "dc-losses"
    ],
    "deterministic": true,
    "needs_solver": false,
    "proof_follows": false,
    "parameters": []
  },
  "so": {
    "name": "so",
    "label": "Snake Optimizer",
    "description": "A population that explores, then feeds, fights and mates.",
    "physics": [
      "dc",
      "dc-losses",
      "ac"
    ],
    "deterministic": false,
    "needs_solver": false,
    "proof_follows": false,
    "parameters": [
      "population",
      "penalty",
      "food",
      "exploring_step",
      "exploiting_step"
    ]
  },
  "sca": {
    "name": "sca",
    "label": "Sine Cosine",
    "description": "A population that swings ever closer around its best plan.",
    "physics": [
      "dc",
      "dc-losses",
      "ac"
    ],
    "deterministic": false,
    "needs_solver": false,
    "proof_follows": false,
    "parameters": [
      "population",
      "penalty",
      "amplitude"
    ]
  },
  "so-sca-parallel": {
    "name": "so-sca-parallel",
    "label": "Snake and Sine Cosine, in parallel",
    "description": "The two share a population, and the better one gets more of it.",
    "physics": [
      "dc",
      "dc-losses",
      "ac"
    ],
    "deterministic": false,
    "needs_solver": false,
    "proof_follows": false,
    "parameters": [
      "population",
      "penalty",
      "food",
      "exploring_step",
      "exploiting_step",
      "amplitude",
      "switching_rate"
    ]
  },
  "so-sca-series": {
    "name": "so-sca-series",
    "label": "Snake and Sine Cosine, in series",
    "description": "The two move one population in turn.",
    "physics": [
      "dc",
      "dc-losses",
      "ac"
    ],
    "deterministic": false,
    "needs_solver": false,
    "proof_follows": false,
    "parameters": [
      "population",
      "penalty",
      "food",
      "exploring_step",
      "exploiting_step",
      "amplitude"
    ]
  },
  "pso": {
    "name": "pso",
    "label": "Particle swarm",
    "description": "Each plan is pulled towards its own best and the swarm's.",
    "physics": [
      "dc",
      "dc-losses",
      "ac"
    ],
    "deterministic": false,
    "needs_solver": false,
    "proof_follows": false,
    "parameters": [
      "population",
      "penalty",
      "first_inertia",
      "last_inertia",
      "own_pull",
      "swarm_pull"
    ]
  },
  "cbga": {
    "name": "cbga",
    "label": "Chu-Beasley genetic algorithm",
    "description": "Breeds one plan at a time, and keeps the population diverse.",
    "physics": [
      "dc",
      "dc-losses",
      "ac"
    ],
    "deterministic": false,
    "needs_solver": false,
    "proof_follows": false,
    "parameters": [
      "population",
      "tournament",
      "mutation_rate",
      "diversity_rate"
    ]
  },
  "mabc": {
    "name": "mabc",
    "label": "Bee colony",
    "description": "Searches around good plans, and abandons those that stop improving.",
    "physics": [
      "dc",
      "dc-losses",
      "ac"
    ],
    "deterministic": false,
    "needs_solver": false,
    "proof_follows": false,
    "parameters": [
      "population",
      "penalty",
      "neighbours",
      "abandon_after",
      "best_pull",
      "dc_start",
      "corridor_filter",
      "cost_filter"
    ]
  }
} as const;
