/** The engine's mixed-integer solver: HiGHS, which is large, and so is loaded only for work that needs it. */

import type { Highs, Model, ModelData } from "highs";
import type { Milp, MilpOptions, MilpSolution, Study } from "#engine/types";
import { METHODS } from "./methods.ts";
import type { CommandName } from "./protocol.ts";

/** Hears the bound and any new best solution (else an empty array), and answers whether to stop. */
type Watch = (bound: number, values: Float64Array) => boolean;

export interface Solver {
  solve(model: Milp, options: MilpOptions, watch: Watch): MilpSolution;
}

/** HiGHS asks whether to stop far more often than the engine needs to hear from it. */
const WATCH_EVERY_MS = 20;
const NO_VALUES = new Float64Array();

/** A proof needs the gap closed, to well within the engine's own tolerance. */
const OPTIONS = { output_flag: false, mip_rel_gap: 1e-7, mip_abs_gap: 1e-9 };

/** The engine's own search supplies better plans than these heuristics, and far sooner. */
const WITH_A_KNOWN_PLAN = {
  mip_heuristic_effort: 0,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_root_reduced_cost: false,
};

let loading: Promise<Solver | undefined> | undefined;

/** The request is an object, or a workflow's JSON text. */
function usesSolver(command: CommandName, request: unknown): boolean {
  if (command !== "trial" && command !== "compare_trial") return command === "prove";
  const body: { study?: Partial<Study> } | null = typeof request === "string" ? JSON.parse(request) : request;
  const method = body?.study?.search?.method;
  return Object.values(METHODS).some((own) => own.name === method && own.needs_solver);
}

/** The solver, if this call uses one and it loads. Without it the engine leaves its plan unproven. */
export async function solverFor(command: CommandName, request: unknown): Promise<Solver | undefined> {
  if (!usesSolver(command, request)) return undefined;
  loading ??= load().catch(() => {
    loading = undefined;
    return undefined;
  });
  return loading;
}

async function load(): Promise<Solver> {
  const highs = await (await import("highs")).default();
  return {
    solve: (milp, options, watch) =>
      highs.withModel(modelData(milp), (model) => solve(highs, model, milp, options, watch)),
  };
}

function modelData(milp: Milp): ModelData {
  const size = { numCols: milp.cost.length, numRows: milp.row_ends.length };
  return {
    ...size,
    colCost: milp.cost,
    colLower: milp.lower,
    colUpper: milp.upper,
    rowLower: milp.row_lower,
    rowUpper: milp.row_upper,
    matrix: {
      format: "csr",
      ...size,
      starts: [0, ...milp.row_ends],
      indices: milp.columns,
      values: milp.entries,
    },
    ...(milp.integer.includes(true) && { integrality: Int32Array.from(milp.integer, Number) }),
  };
}

function solve(highs: Highs, model: Model, milp: Milp, options: MilpOptions, watch: Watch): MilpSolution {
  const { modelStatus } = highs.constants;
  const { start, cutoff } = options;
  const isInteger = milp.integer.includes(true);
  model.options.set({ ...OPTIONS, time_limit: (Math.max(options.time_limit_ms, 0) + WATCH_EVERY_MS) / 1000 });
  if (isInteger && (start.length > 0 || cutoff !== null)) model.options.set(WITH_A_KNOWN_PLAN);
  if (isInteger && cutoff !== null) model.options.set("objective_bound", cutoff);
  if (isInteger && start.length > 0) model.setSolution({ indices: [...start.keys()], values: start });

  const status = run(highs, model, watch);
  const none = { bound: Number.NEGATIVE_INFINITY, values: [], reduced_costs: [] };
  switch (status) {
    case modelStatus.optimal: {
      const { colValue, colDual } = model.getSolution();
      const bound = isInteger ? Number(model.info.get("mip_dual_bound")) : model.getObjectiveValue();
      return {
        status: "optimal",
        bound,
        values: [...colValue],
        reduced_costs: isInteger ? [] : [...colDual],
      };
    }
    // Every model of the engine's is bounded below.
    case modelStatus.infeasible:
    case modelStatus.unboundedOrInfeasible:
      return { ...none, status: "infeasible" };
    case modelStatus.interrupted:
    case modelStatus.timeLimit:
      return {
        ...none,
        status: "stopped",
        ...(isInteger && { bound: Number(model.info.get("mip_dual_bound")) }),
      };
    default:
      return { ...none, status: "failed" };
  }
}

function run(highs: Highs, model: Model, watch: Watch): number {
  const { mipImprovingSolution, mipInterrupt } = highs.constants.callbackType;
  let stop = false;
  let watchedMs = performance.now();
  return model.run({
    // The bound that comes with a solution may be that of a heuristic's smaller problem.
    [mipImprovingSolution]({ data }) {
      stop ||= watch(Number.NEGATIVE_INFINITY, data.mip_solution ?? NO_VALUES);
    },
    [mipInterrupt](event) {
      if (performance.now() - watchedMs > WATCH_EVERY_MS) {
        stop ||= watch(event.data.mip_dual_bound ?? Number.NEGATIVE_INFINITY, NO_VALUES);
        watchedMs = performance.now();
      }
      if (stop) event.interrupt();
    },
  }).modelStatus;
}
