import type { Comparison, Method, Standing, Study } from "#engine/types";
import { runWorkflow } from "../../host/driver.ts";
import { duration, figure } from "../../host/format.ts";
import { withSecurity } from "../../host/jobs/full.ts";
import type { Pool } from "../../host/pool.ts";
import { perturbed } from "../perturb.ts";
import { type Contest, QUICK, SLOW } from "../static-studies.ts";
import { builtin, type Measurement, type Suite, withPool } from "../suite.ts";

const SEEDS = 20;
const SEARCHES: Method[] = ["auto", "so", "sca", "so-sca-parallel", "so-sca-series", "pso", "cbga", "mabc"];
/** Where this cuts trials short, their row says so. */
const TRIAL_LIMIT_S = 1;
const PROOF_LIMIT_S = 5;
/** The best known costs are rounded to two decimals or more. */
const ROUNDING = 0.005;

/** Its successes and their time, or else how far its median plan is from the goal. */
function entry(
  { label, successes, trials, time_to_goal_ms, costs, feasible }: Standing,
  goal: number,
): string {
  if (time_to_goal_ms !== null) return `${label} ${successes} (${duration(time_to_goal_ms)})`;
  if (!costs || 2 * feasible <= trials.length) return `${label} 0 (no plan)`;
  return goal > 0 ? `${label} 0 (+${figure(100 * (costs.median / goal - 1), 1)}%)` : `${label} 0`;
}

function row(what: string, { standings, goal, optimum, notes }: Comparison, best?: number): Measurement {
  const source = best !== undefined ? "" : optimum === null ? ", the best of any trial" : ", proven";
  return {
    what: `${what}, to ${goal === null ? "any plan" : figure(best ?? goal, 3)}${source}`,
    samples: standings.filter(({ method }) => method === "auto").map(({ successes }) => successes),
    unit: `of ${SEEDS} by \`auto\``,
    note: [standings.map((own) => entry(own, best ?? goal ?? 0)).join(", "), ...notes].join(". "),
  };
}

function compared(pool: Pool, study: Study, evaluations: number, best?: number): Promise<Comparison> {
  const target = best === undefined ? null : best + ROUNDING;
  const own: Study = {
    ...study,
    search: { ...study.search, target, time_limit_s: TRIAL_LIMIT_S, prove: true },
    compare: {
      methods: study.physics === "ac" ? SEARCHES : [...SEARCHES, "constructive"],
      trials: SEEDS,
      evaluations,
      sweep: null,
      proof_time_s: best === undefined ? PROOF_LIMIT_S : 0,
    },
  };
  return runWorkflow(pool, "compare", { study: own });
}

export async function measure(pool: Pool, contest: Contest): Promise<Measurement[]> {
  const [name, evaluations, best, { security, dispatch } = {}] = contest;
  const opened = await builtin(pool, name);
  const secured = security ? withSecurity(opened, security) : opened;
  const study = dispatch ? { ...secured, operation: { ...secured.operation, dispatch } } : secured;
  const variant = [security && `security ${security}`, dispatch && `dispatch ${dispatch}`].filter(Boolean);
  const what = [`\`${name}\``, ...variant, `${figure(evaluations)} evaluations`].join(", ");
  return [
    row(what, await compared(pool, study, evaluations, best), best),
    row("A perturbed copy", await compared(pool, perturbed(study, 1), evaluations)),
  ];
}

export default {
  title: `Quality of search: seeds of ${SEEDS} that reach the best known cost, and their median time to it`,
  async *run({ long }) {
    for (const contest of long ? [...QUICK, ...SLOW] : QUICK)
      yield* await withPool((pool) => measure(pool, contest));
  },
} satisfies Suite;
