//! Benders decomposition, after Qorbani and Amraee. A master problem chooses the plan. With `v` the
//! optimum of a subproblem that runs that plan `y'`, and `r` the reduced costs of its fixed choices:
//!
//! ```text
//! feasibility cut:  v + r (y - y') <= 0          v is a state's least imbalance
//! optimality cut:   v + r (y - y') <= running    v is the least cost of running
//! ```
//!
//! A subproblem's optimum is convex in `y`, so both hold for every plan. A blackout's size is not,
//! and a circuit more can raise it, so a plan that breaks that cap rules out only itself.

use super::design::add_budget;
use super::formulation::{Aim, Formulation, State};
use super::relaxation::{Lacking, Relaxation, UNBOUNDED_ANGLES};
use crate::numeric::milp::{Milp, MilpOptions, MilpStatus, Sum};
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::tolerance::SOLVED_COST;
use crate::planning::solve::Trial;
use crate::planning::solve::lns::dc::DcSearch;
use crate::wording::{counted, figure};
use std::collections::BTreeSet;
use std::ops::ControlFlow;

/// Feasibility cuts taken from one plan, from its worst states.
const CUTS_PER_PLAN: usize = 8;

/// Iterations kept for replay.
const MOST_STEPS: u32 = 50;

/// A cut that its own plan breaks by less would not move the master problem.
const LEAST_DEPTH: f64 = 1e-5;

struct Benders<'a> {
    relaxation: Relaxation<'a>,
    master: Milp,
    /// The master's column for the cost of running, and the cuts so far that bound it.
    running: usize,
    optimality_cuts: Vec<Sum>,
    feasibility_cuts: u32,
    /// Plans that have had feasibility cuts.
    refuted: BTreeSet<Vec<u8>>,
}

/// Runs until the bounds meet. Each plan of the master is also completed by the constructive
/// heuristic, so that there is an upper bound from the start.
pub(in crate::planning::solve) fn benders(trial: &mut Trial) {
    let model = trial.model;
    DcSearch::new(trial).complete(model.space.empty());
    let Some(relaxation) = Relaxation::open(trial) else { return };
    let mut benders = Benders::new(relaxation);
    let mut iterations = 0;
    while !trial.is_over() {
        iterations += 1;
        let mut master = benders.master.clone();
        let (options, solver) =
            (benders.relaxation.prepare(trial, &mut master), benders.relaxation.solver.clone());
        let mut met = Vec::new();
        let solution = solver.solve(&master, &options, &mut |_, values| {
            met.extend(values.map(|values| benders.relaxation.design.choice(model, values)));
            if trial.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let Some(choice) = benders.relaxation.conclude(trial, &options, &solution) else {
            if let Some(best) = trial.best().cloned().filter(|_| trial.result.proof.is_some()) {
                let why = format!("Iteration {iterations}: the cuts allow nothing cheaper than this plan.");
                trial.add_step(&best, why);
            }
            break;
        };
        if iterations <= MOST_STEPS {
            let (cuts, bound) = (benders.cuts(), figure(solution.bound * benders.relaxation.design.unit));
            let why =
                format!("Iteration {iterations}: with {cuts}, the master problem's optimum is {bound}.");
            trial.add_step(&choice, why);
        }
        // The plans that the master passed on its way give cuts as well.
        for other in met.iter().filter(|&other| *other != choice) {
            benders.cut(trial, other);
        }
        DcSearch::new(trial).complete(choice.clone());
        if !benders.cut(trial, &choice) && !benders.relaxation.admit_lacking(trial, &choice) {
            benders.relaxation.exclude(trial, choice);
        }
    }
    // Notes whether the solver ran out of time.
    let _ = trial.result.proof.is_none() && trial.is_over();
    trial.add_figure("Iterations", iterations.into());
    trial.add_figure("Feasibility cuts", benders.feasibility_cuts.into());
    trial.add_figure("Optimality cuts", benders.optimality_cuts.len() as f64);
    trial.add_figure("Plans ruled out singly", benders.relaxation.excluded.len() as f64);
}

impl<'a> Benders<'a> {
    fn new(relaxation: Relaxation<'a>) -> Self {
        let model = relaxation.model;
        let (mut master, investment) = relaxation.design.free(model);
        add_budget(model, &mut master, &investment);
        // Each column that can cost less than nothing is bounded.
        let running = Formulation::running(
            model,
            &relaxation.design,
            &model.space.empty(),
            &relaxation.states,
            Aim::Cost,
        );
        let least = running.map_or(f64::NEG_INFINITY, |Formulation { milp, .. }| {
            let ends = (0..milp.cost.len())
                .map(|at| (milp.cost[at], if milp.cost[at] < 0.0 { milp.upper[at] } else { milp.lower[at] }));
            ends.filter(|(_, end)| end.is_finite()).map(|(cost, end)| cost * end).sum()
        });
        let running = master.add_column(format_args!("running"), 1.0, [least, f64::INFINITY]);
        Self {
            relaxation,
            master,
            running,
            optimality_cuts: Vec::new(),
            feasibility_cuts: 0,
            refuted: BTreeSet::new(),
        }
    }

    fn cuts(&self) -> String {
        counted(
            self.feasibility_cuts as usize + self.optimality_cuts.len() + self.relaxation.excluded.len(),
            "cut",
        )
    }

    /// Adds the cuts that a plan breaks. False if it breaks none.
    fn cut(&mut self, trial: &mut Trial, choice: &[u8]) -> bool {
        // A steep cut can be met within the solver's tolerance on whole numbers, and its plan then comes again.
        if self.refuted.contains(choice) {
            return false;
        }
        let before = self.feasibility_cuts;
        if !trial.assess(choice, Cutoff::NONE).is_feasible() {
            for Lacking { state, .. } in
                self.relaxation.lacking(trial, choice).into_iter().take(CUTS_PER_PLAN)
            {
                self.cut_imbalance(trial, choice, &BTreeSet::from([state]));
            }
        }
        if self.feasibility_cuts > before {
            self.refuted.insert(choice.to_vec());
            return true;
        }
        let (study, states) = (self.relaxation.model.study, self.relaxation.states.clone());
        let has_storage = study.equipment.storage.is_some();
        let has_cost = has_storage || self.relaxation.model.weighs_running();
        let ties_states = has_storage || self.relaxation.model.security.redispatch.is_some();
        ties_states && self.cut_imbalance(trial, choice, &states)
            || has_cost && self.cut_cost(trial, choice, &states)
    }

    fn cut_imbalance(&mut self, trial: &mut Trial, choice: &[u8], states: &BTreeSet<State>) -> bool {
        let cut =
            self.tangent(trial, choice, states, Aim::Imbalance).filter(|(value, _)| *value > LEAST_DEPTH);
        let Some((_, tangent)) = cut else { return false };
        self.master.add_row(tangent, [f64::NEG_INFINITY, LEAST_DEPTH / 10.0]);
        self.feasibility_cuts += 1;
        true
    }

    fn cut_cost(&mut self, trial: &mut Trial, choice: &[u8], states: &BTreeSet<State>) -> bool {
        let Some((value, tangent)) = self.tangent(trial, choice, states, Aim::Cost) else { return false };
        let values = self.relaxation.design.values(self.relaxation.model, choice);
        let known = self
            .optimality_cuts
            .iter()
            .map(|cut| cut.at(&values))
            .fold(self.master.lower[self.running], f64::max);
        let is_new = value > known + SOLVED_COST * value.abs().max(1.0);
        if is_new {
            self.master.require_not_negative(Sum::of([self.running]).plus(&tangent, -1.0));
            self.optimality_cuts.push(tangent);
        }
        is_new
    }

    /// A subproblem's optimum, and its tangent `v + r (y - y')`.
    fn tangent(
        &mut self,
        trial: &mut Trial,
        choice: &[u8],
        states: &BTreeSet<State>,
        aim: Aim,
    ) -> Option<(f64, Sum)> {
        let relaxation = &mut self.relaxation;
        let Formulation { milp, is_sound, .. } =
            Formulation::running(relaxation.model, &relaxation.design, choice, states, aim)?;
        if !is_sound {
            relaxation.doubt(trial, UNBOUNDED_ANGLES);
        }
        let options = MilpOptions { time_limit_ms: trial.time_left_ms(), ..MilpOptions::default() };
        let solution = relaxation.solver.solve(&milp, &options, &mut |_, _| ControlFlow::Continue(()));
        (solution.status == MilpStatus::Optimal).then(|| {
            let mut tangent = Sum::constant(solution.bound);
            for (column, &slope) in solution.reduced_costs[..self.running].iter().enumerate() {
                tangent.add(column, slope);
                tangent.constant -= slope * milp.lower[column];
            }
            (solution.bound, tangent)
        })
    }
}
