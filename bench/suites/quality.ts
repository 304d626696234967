import type { Comparison, Method, Security, Standing, Study } from "#engine/types";
import { duration, figure } from "../../host/format.ts";
import { runCompare } from "../../host/jobs/compare.ts";
import { withSecurity } from "../../host/jobs/full.ts";
import type { Pool } from "../../host/pool.ts";
import { perturbed } from "../perturb.ts";
import { builtin, type Measurement, type Suite, withPool } from "../suite.ts";

const SEEDS = 20;
const SEARCHES: Method[] = ["auto", "so", "sca", "so-sca-parallel", "so-sca-series", "pso", "cbga", "mabc"];
/** No trial should come near this. If one does, its row says so. */
const TRIAL_LIMIT_S = 5;
const PROOF_LIMIT_S = 5;

/** A study, the evaluations of each trial, and the best known cost, if it is published. */
type Cell = [name: string, security: Security, evaluations: number, best?: number];

const QUICK: Cell[] = [
  ["garver", "none", 2000, 110],
  ["garver", "circuit", 2000, 180],
  ["garver", "corridor", 2000, 252],
  ["ieee24", "none", 3000, 152],
  ["garver-ac", "none", 600, 123.43],
];

const SLOW: Cell[] = [
  ["south46", "none", 3000, 72.87],
  ["ieee24", "circuit", 2000, 441],
  ["garver-ac", "circuit", 400, 173.47],
  ["colombia93", "none", 3000, 562.417],
  ["ieee24-ac", "none", 300, 52.99],
  ["ieee24-ac", "circuit", 150, 324.44],
];

function entry({ label, successes, trials, time_to_goal_ms }: Standing): string {
  const count = trials.length === SEEDS ? `${successes}` : `${successes} of ${trials.length}`;
  return `${label} ${count}${time_to_goal_ms === null ? "" : ` (${duration(time_to_goal_ms)})`}`;
}

function row(
  what: string,
  { standings, goal, optimum, notes }: Comparison,
  isPublished: boolean,
): Measurement {
  const source = isPublished ? "" : optimum === null ? ", the best of any trial" : ", proven";
  return {
    what: `${what}, to ${goal === null ? "any plan" : figure(goal, 3)}${source}`,
    samples: standings.filter(({ method }) => method === "auto").map(({ successes }) => successes),
    unit: `of ${SEEDS} by \`auto\``,
    note: [standings.map(entry).join(", "), ...notes].join(". "),
  };
}

function compared(pool: Pool, study: Study, evaluations: number, target?: number): Promise<Comparison> {
  return runCompare(pool, {
    ...study,
    search: { ...study.search, target: target ?? null, time_limit_s: TRIAL_LIMIT_S },
    compare: {
      methods: study.physics === "ac" ? SEARCHES : [...SEARCHES, "constructive"],
      trials: SEEDS,
      evaluations,
      sweep: null,
      proof_time_s: target === undefined ? PROOF_LIMIT_S : 0,
    },
  });
}

async function measure(pool: Pool, [name, security, evaluations, best]: Cell): Promise<Measurement[]> {
  const study = withSecurity(await builtin(pool, name), security);
  const what = `\`${name}\`, security ${security}, ${figure(evaluations)} evaluations`;
  return [
    row(what, await compared(pool, study, evaluations, best), best !== undefined),
    row("A perturbed copy", await compared(pool, perturbed(study, 1), evaluations), false),
  ];
}

export default {
  title: `Quality of search: seeds of ${SEEDS} that reach the best known cost, and their median time to it`,
  async *run({ long }) {
    for (const cell of long ? [...QUICK, ...SLOW] : QUICK)
      yield* await withPool((pool) => measure(pool, cell));
  },
} satisfies Suite;
