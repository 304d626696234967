//! What an exact method has established, and how far that may be claimed.

use super::design::{Design, unit_for};
use super::formulation::{State, is_too_large};
use super::scope::Scopes;
use crate::numeric::milp::{Milp, MilpOptions, MilpSolution, MilpSolver, MilpStatus};
use crate::planning::evaluate::dc::DcOperator;
use crate::planning::evaluate::dc::terms::Terms;
use crate::planning::evaluate::{Cutoff, Deadline};
use crate::planning::problem::tolerance::{CLOSED_GAP, COST_ROUNDING};
use crate::planning::problem::{Choice, Model, PlannedStage, StateKey};
use crate::planning::solve::{Proof, Trial};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Of the states that a plan lacks, so many of the worst are kept.
const MOST_LACKING: usize = 2048;

/// So many scopes are opened or widened at once.
const MOST_WIDENED: usize = 150;

pub(super) const UNBOUNDED_ANGLES: &str =
    "Nothing is proven: unrated negative reactances leave some angles without a safe bound.";
pub(super) const TOO_LARGE: &str = "The exact model grew too large to solve, so the plan is unproven.";
const NO_SOLVER: &str = "The solver HiGHS could not be loaded, so the plan is the search's, and unproven.";
const SOLVER_FAILED: &str = "The solver HiGHS gave up on the exact model, so the plan is unproven.";
const RELAXED: &str = "The exact model relaxes losses, storage and limiters, and values a plan below its true \
                       cost. Its bound holds, but cannot close the gap.";

/// A state that a plan does not serve, and the nodes that suffer.
pub(super) struct Lacking {
    pub state: State,
    nodes: Vec<usize>,
}

pub(super) struct Relaxation<'a> {
    pub model: &'a Model<'a>,
    pub design: Design,
    pub solver: Rc<dyn MilpSolver>,
    /// The states that the model holds.
    pub states: BTreeSet<State>,
    pub scopes: Scopes,
    /// Plans that the model leaves out, because each fails or is no cheaper than the best.
    pub excluded: Vec<Choice>,
    /// Whether the model still holds every plan that might be cheaper, so that its bound is the study's.
    pub is_sound: bool,
    probe: DcOperator,
}

impl<'a> Relaxation<'a> {
    /// None if there is nothing left to prove, or nothing to prove it with.
    pub fn open(trial: &mut Trial<'a>) -> Option<Self> {
        let (model, terms) = (trial.model, Terms::of(trial.model));
        let weighs_running = model.weighs_running();
        if trial.cost_to_beat() == 0.0 && !terms.counts_running {
            trial.result.proof = Some(Proof::Optimal);
            return None;
        }
        if trial.is_over() {
            return None;
        }
        let Some(solver) = trial.host.milp_solver() else {
            trial.result.notes.push(NO_SOLVER.into());
            return None;
        };
        let periods = if weighs_running { model.stages[0].days.period_count() as u64 } else { 1 };
        if is_too_large(model, periods * model.space.stages as u64) {
            trial.result.notes.push(TOO_LARGE.into());
            return None;
        }
        let dearest = (0..model.space.items.len()).map(|item| model.unit_price(item)).fold(0.0, f64::max);
        let unit = unit_for(best_cost(trial).filter(|&cost| cost != 0.0).unwrap_or(dearest));
        let (design, probe) = (Design::new(model, Milp::default(), unit), DcOperator::new(model));
        let (states, excluded) = (BTreeSet::new(), Vec::new());
        let mut relaxation = Self {
            model,
            design,
            solver,
            states,
            scopes: Scopes::default(),
            excluded,
            is_sound: true,
            probe,
        };
        for stage in 0..model.space.stages {
            let planned = PlannedStage::new(model, stage, &[]);
            planned
                .heaviest_first()
                .take(periods as usize)
                .for_each(|key| relaxation.admit(State { stage, key }));
        }
        Some(relaxation)
    }

    /// Takes a state into the model. With storage an intact state brings its whole day. Under limited
    /// redispatch a contingency brings its intact state.
    pub fn admit(&mut self, state: State) {
        self.states.insert(state);
        self.scopes.make_whole(state);
        if self.model.security.redispatch.is_some() && state.key.outage.is_some() {
            self.admit(State { key: state.key.intact(), ..state });
        }
        if self.model.study.equipment.storage.is_some() && state.key.outage.is_none() {
            let periods = 0..self.model.stages[state.stage].days.periods_of(state.key.day).len();
            self.states
                .extend(periods.map(|period| State { key: StateKey { period, ..state.key }, ..state }));
        }
    }

    /// The states that a plan cannot serve in full without storage, worst first, and then those that bind its
    /// dispatch. The time limit cuts the list short.
    pub fn lacking(&mut self, trial: &mut Trial, choice: &[u8]) -> Vec<Lacking> {
        let (model, mut lacking) = (self.model, Vec::<(f64, Lacking)>::new());
        let keep_worst = |lacking: &mut Vec<(f64, Lacking)>| {
            lacking.sort_by(|a, b| b.0.total_cmp(&a.0));
            lacking.truncate(MOST_LACKING);
        };
        let mut is_over = || trial.is_over();
        let mut deadline = Deadline::new(&mut is_over);
        for stage in 0..model.space.stages {
            let planned = PlannedStage::new(model, stage, &model.space.standing(choice, stage));
            let mut note = |lack: f64, key: StateKey, nodes: Vec<usize>| {
                let key = StateKey { outage: key.outage.map(|outage| model.canonical(outage)), ..key };
                lacking.push((lack, Lacking { state: State { stage, key }, nodes }));
                if lacking.len() > 2 * MOST_LACKING {
                    keep_worst(&mut lacking);
                }
            };
            let mut is_served = true;
            self.probe.lacking_states(&planned, &mut deadline, |lack, key, nodes| {
                is_served = false;
                note(lack, key, nodes);
            });
            // A state that fails is enough to go on with, unless storage or a price may make that right.
            let may_be_right = model.weighs_running() || !planned.stores.is_empty();
            if planned.limits_redispatch() && (is_served || may_be_right) {
                self.probe
                    .binding_states(&planned, &mut deadline)
                    .into_iter()
                    .for_each(|key| note(0.0, key, Vec::new()));
            }
        }
        keep_worst(&mut lacking);
        lacking.into_iter().map(|(_, state)| state).collect()
    }

    /// Admits the worst state that a plan lacks and the model does not hold whole. False if there is none.
    pub fn admit_lacking(&mut self, trial: &mut Trial, choice: &[u8]) -> bool {
        let lacking = self.lacking(trial, choice);
        self.admit_worst(&lacking)
    }

    fn admit_worst(&mut self, lacking: &[Lacking]) -> bool {
        let new = lacking.iter().map(|own| own.state).find(|&state| !self.holds_whole(state));
        new.inspect(|&state| self.admit(state)).is_some()
    }

    fn holds_whole(&self, state: State) -> bool {
        self.states.contains(&state) && self.scopes.of(state).is_none()
    }

    /// The same for a large grid: takes in more of the neighbourhood of each failure, and a whole state only when none can grow.
    pub fn widen_to_lacking(&mut self, trial: &mut Trial, choice: &[u8]) -> bool {
        let (mut lacking, grid, mut widened) = (self.lacking(trial, choice), self.model.grid(), 0);
        for Lacking { state, nodes } in &mut lacking {
            let lost = state.key.outage.and_then(|own| own.first_line(grid)).filter(|_| !nodes.is_empty());
            nodes.extend(lost.into_iter().flat_map(|line| [grid.lines[line].from, grid.lines[line].to]));
            if widened < MOST_WIDENED
                && !self.holds_whole(*state)
                && self.scopes.widen(self.model, *state, nodes)
            {
                self.states.insert(*state);
                widened += 1;
            }
        }
        widened > 0 || self.admit_worst(&lacking)
    }

    /// Leaves out a plan that the model overrates. That loses nothing if its assessment is exact.
    pub fn exclude(&mut self, trial: &mut Trial, choice: Choice) {
        let (assessment, study) = (trial.assess(&choice, Cutoff::NONE), self.model.study);
        if assessment.cut_short {
            return;
        }
        let has_storage = !self.model.plan_of(&choice, &[]).storage.is_empty();
        let is_sized =
            has_storage || Terms::of(self.model).loss_segments > 0 || study.equipment.limiters.is_some();
        if is_sized || assessment.unsolved > 0 {
            self.doubt(trial, RELAXED);
        }
        self.excluded.push(choice);
    }

    /// From here on no bound is raised and nothing is proven.
    pub fn doubt(&mut self, trial: &mut Trial, why: &str) {
        if std::mem::take(&mut self.is_sound) {
            trial.result.notes.push(why.into());
        }
    }

    /// Rules the excluded plans out of a model, and says where its solve starts and stops.
    pub fn prepare(&self, trial: &Trial, milp: &mut Milp) -> MilpOptions {
        self.excluded.iter().for_each(|choice| self.design.exclude(self.model, choice, milp));
        let start = trial.best().filter(|best| !self.excluded.contains(best));
        MilpOptions {
            time_limit_ms: trial.time_left_ms(),
            start: start.map_or(Vec::new(), |best| self.design.values(self.model, best)),
            cutoff: best_cost(trial).filter(|_| start.is_none()).map(|cost| cost / self.design.unit),
        }
    }

    /// A plan that the model leaves out costs at least the best, so the bound stops there.
    pub fn raise_bound(&self, trial: &mut Trial, bound: f64) {
        if self.is_sound {
            trial.raise_bound(best_cost(trial).map_or(bound, |cost| bound.min(cost)));
        }
    }

    /// Takes in how a solve that began with `options` ended. Returns the model's best plan, unless
    /// that settles the study or the work must stop.
    pub fn conclude(
        &mut self,
        trial: &mut Trial,
        options: &MilpOptions,
        solution: &MilpSolution,
    ) -> Option<Choice> {
        let bound = match solution.status {
            MilpStatus::Optimal => solution.bound * self.design.unit,
            MilpStatus::Infeasible => f64::INFINITY,
            MilpStatus::Stopped => {
                self.raise_bound(trial, solution.bound * self.design.unit);
                return None;
            }
            MilpStatus::Failed => {
                self.doubt(trial, SOLVER_FAILED);
                return None;
            }
        };
        let choice = bound.is_finite().then(|| self.design.choice(self.model, &solution.values));
        if let Some(choice) = &choice {
            let is_large = Scopes::suit(self.model);
            trial
                .assess(choice, if is_large { Cutoff::feasible_within(f64::INFINITY) } else { Cutoff::NONE });
        }
        let cost = best_cost(trial);
        let margin = (CLOSED_GAP * cost.map_or(0.0, f64::abs)).max(COST_ROUNDING * self.design.unit);
        // A relaxation that holds the best plan cannot cost more than it.
        if options.cutoff.is_none() && cost.is_some_and(|cost| bound > cost + 10.0 * margin) {
            self.doubt(trial, SOLVER_FAILED);
        }
        self.raise_bound(trial, bound);
        if bound < cost.unwrap_or(f64::INFINITY) - margin {
            return choice;
        }
        let proof = if cost.is_some() { Proof::Optimal } else { Proof::Infeasible };
        trial.result.proof = self.is_sound.then_some(proof);
        None
    }
}

fn best_cost(trial: &Trial) -> Option<f64> {
    trial.result.best.as_ref().map(|best| best.cost.total)
}
