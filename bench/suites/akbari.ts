import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { FrontierResult, Snapshot, Stage, Study } from "#engine/types";
import { runWorkflow } from "../../host/driver.ts";
import { figure } from "../../host/format.ts";
import { runPlan } from "../../host/jobs/plan.ts";
import type { Pool } from "../../host/pool.ts";
import { builtin, type Measurement, megabytes, mustAgree, peer, type Suite, withPool } from "../suite.ts";

/** A search that its time limit cut short has not done its work, however soon it answered. */
function mustFinish(name: string, { status, ending }: { status: string; ending: string }): void {
  if (status !== "feasible" || ending !== "finished")
    throw new Error(`${name} ended as ${status} (${ending}), so its time means nothing.`);
}

function measured(pool: Pool, what: string, seconds: number, atMost: number, note: string): Measurement[] {
  return [
    { what, samples: [seconds], unit: "s", target: { atMost }, note },
    { what: "Its largest worker", samples: [megabytes(pool)], unit: "MB", target: { atMost: 256 } },
  ];
}

/** A checked state's demand and circuits, as `peers/dispatch.py` reads them. */
function peerState({ network, economics }: Study, { capacity_scale }: Stage, snapshot: Snapshot): object {
  return {
    price: economics.shedding_dollars_per_mwh,
    buses: network.buses.map(({ id, pd_mw, qd_mvar, vmin_pu, vmax_pu }, index) => {
      const demand = snapshot.demand_mw[index] ?? 0;
      return [id, demand, pd_mw && (demand * qd_mvar) / pd_mw, vmin_pu, vmax_pu];
    }),
    circuits: network.corridors.flatMap(({ from, to, r_pu, x_pu, b_pu, rating_mva }, index) =>
      Array(snapshot.circuits[index]).fill([from, to, r_pu, x_pu, b_pu, rating_mva]),
    ),
    units: network.units.map(({ bus, pmax_mw, qmin_mvar, qmax_mvar, cost }) => [
      bus,
      ...[0, pmax_mw, qmin_mvar, qmax_mvar].map((limit) => (limit ?? 0) * capacity_scale),
      cost && "polynomial" in cost ? cost.polynomial : [0, 0, 0],
    ]),
  };
}

/** The expected operating and shedding cost of the paper's plan with the grid intact, beside PYPOWER's. */
async function besidePypower(pool: Pool): Promise<Measurement> {
  const study = await builtin(pool, "akbari-rts24-intact");
  const plan = await pool.call("parse_plan", { study, text: "13-20 19-21 11-15@2 14-19@2 20-22@2" });
  const { cost, states } = await pool.call("check", { study: { ...study, plan } });
  const { scenarios } = await pool.call("fan", { study });
  const weighed = states.map(({ stage: index, day, snapshot }) => {
    const [stage, scenario] = [study.operation.stages[index], scenarios[day]];
    if (!stage || !scenario || !snapshot) throw new Error("A state of the paper's plan was not solved.");
    const hours = 8760 * stage.years * stage.cost_factor * scenario.probability;
    return { hours, state: peerState(study, stage, snapshot) };
  });
  const folder = mkdtempSync(join(tmpdir(), "gridwright-"));
  writeFileSync(join(folder, "states.json"), JSON.stringify(weighed.map(({ state }) => state)));
  const hourly = peer<number[]>("dispatch.py", join(folder, "states.json"));
  rmSync(folder, { recursive: true });

  const theirs = weighed.reduce((sum, { hours }, index) => sum + hours * (hourly[index] ?? 0), 0) / 1e6;
  const [what, ours] = ["Expected running cost of the paper's plan", cost.operation + cost.shedding];
  mustAgree(what, ours, theirs, 2e-4 * theirs);
  return { what, samples: [ours], unit: "M$", note: `PYPOWER: ${figure(theirs)} M$` };
}

async function singleObjective(pool: Pool): Promise<Measurement[]> {
  const study = await builtin(pool, "akbari-single");
  const result = await runPlan(pool, { ...study, search: { ...study.search, time_limit_s: 120 } });
  mustFinish(study.name, result);
  const note = `${figure(result.cost?.total ?? Number.NaN, 1)} M$; the paper took 6,420 s`;
  return measured(pool, "Single objective, N-1, checked in full", result.elapsed_ms / 1000, 60, note);
}

function outcome({ objectives, points, compromise, cells }: FrontierResult): string {
  const values = points[compromise ?? 0]?.values ?? [];
  const chosen = objectives.map(
    ({ name, sign }, index) => `${name} ${figure(sign * (values[index] ?? 0), 3)}`,
  );
  const empty = cells.filter(({ point }) => point === null).length;
  return `${empty} of ${cells.length} cells are empty. The compromise: ${chosen.join(", ")}`;
}

function frontier(name: string, what: string, atMost: number, paper = ""): Promise<Measurement[]> {
  return withPool(async (pool) => {
    const started = performance.now();
    const result = await runWorkflow(pool, "frontier", { study: await builtin(pool, name) });
    mustFinish(name, result);
    const note = `${result.points.length} checked plans of ${figure(result.evaluations)} tried${paper}. ${outcome(result)}`;
    return measured(pool, what, (performance.now() - started) / 1000, atMost, note);
  });
}

export default {
  title: "Akbari's stochastic study",
  async *run({ long }) {
    yield await withPool(besidePypower, 1);
    yield* await frontier("akbari-classroom", "Classroom frontier", 60);
    yield* await withPool(singleObjective);
    if (long) yield* await frontier("akbari-rts24", "Whole frontier, N-1", 900, "; the paper took 74 h");
  },
} satisfies Suite;
