//! Solves one state at a time, each from the dispatch that last served it.

use super::cuts::{Cut, Pools};
use super::redispatch::Ties;
use super::screen::Screen;
use super::terms::{Conditions, Pricing, Terms};
use super::verdict::{Verdict, Wanted};
use crate::analysis::dc_opf::{DcNetwork, Failure, Losses, Programme, Role, State, Weights};
use crate::planning::problem::{Candidate, Injections, PlannedStage, Purpose, Redispatch, StateKey};
use crate::study::Shortcut;
use rustc_hash::FxHashMap;

/// Remembered dispatches are dropped beyond this many outputs in all.
const MOST_REMEMBERED: usize = 1 << 20;

/// And beyond this many states, however few the generators.
const MOST_STARTS: usize = 1 << 14;

/// A violation above this share of the losses is not worth a finer treatment of them in a search.
const NEAR_MISS: f64 = 0.25;

/// The loading that a dispatch with a margin aims to stay under.
const EASY_LOADING: f64 = 0.8;

/// A state to solve.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub planned: &'a PlannedStage<'a>,
    pub key: StateKey,
    /// With the key's outage applied.
    pub conditions: &'a Conditions,
    /// By storage site: the range of its output. Empty leaves storage idle.
    pub storage: &'a [[f64; 2]],
    pub wanted: Wanted,
    /// A rule of redispatch, and the intact dispatch that it starts from.
    pub tie: Option<(&'a Redispatch, &'a Injections)>,
}

pub struct Solver {
    pub terms: Terms,
    programme: Programme,
    starts: FxHashMap<(usize, StateKey), Vec<f64>>,
    /// Of the state last solved: its rule of redispatch as bounds, and whether its least violation was found.
    pools: Option<Pools>,
    is_optimal: bool,
}

impl Solver {
    pub fn new(terms: Terms, network: DcNetwork) -> Self {
        Self {
            terms,
            programme: Programme::new(network),
            starts: FxHashMap::default(),
            pools: None,
            is_optimal: false,
        }
    }

    /// Solves a state. If it fails, adds to `relief` what one more circuit on each line might remove.
    pub fn solve(&mut self, task: Task, relief: Option<&mut Vec<f64>>) -> Verdict {
        let mut verdict = self.solve_with(task, self.terms.losses(), relief);
        if self.deserves_relaxing(task, &verdict) {
            let relaxed = self.solve_with(task, Losses::Relaxed { segments: self.terms.loss_segments }, None);
            if !relaxed.unsolved && !self.programme.invents_losses() {
                verdict = relaxed;
            }
        }
        verdict
    }

    /// The least power, over all sites, with which storage serves a state that it can serve.
    pub fn least_storage(&mut self, task: Task) -> f64 {
        let solved = self.build(task, self.terms.losses(), 1.0).and_then(|()| self.programme.solve());
        let is_storage = |generator| task.planned.stores.iter().any(|store| store.generator == generator);
        let power = |(role, value): (Role, f64)| match role {
            Role::Output(generator) if is_storage(generator) => value.abs(),
            _ => 0.0,
        };
        solved.map_or(0.0, |()| self.programme.states()[0].values(&self.programme.lp).map(power).sum())
    }

    /// Solves a contingency under a `rule` of redispatch. One that fails may come with a cut on the dispatch.
    pub(super) fn solve_within(
        &mut self,
        task: Task,
        rule: &Redispatch,
        dispatch: &Injections,
        relief: Option<&mut Vec<f64>>,
    ) -> (Verdict, Option<Cut>) {
        let intact = dispatch.levels();
        let pickup = rule.pickup(&task.conditions.grid, &intact);
        self.start_of(task).clone_from(pickup.as_ref().unwrap_or(&intact));
        // The least redispatch mostly leaves what is lost shared by the units' room, which needs no rows.
        if let Some(outputs) = pickup.filter(|_| rule.covers.is_empty() && self.stays(task)) {
            let mut conditions = task.conditions.clone();
            for unit in &rule.units {
                let [low, high] = conditions.ranges[unit.generator];
                conditions.ranges[unit.generator] =
                    [-unit.reach, unit.reach].map(|by| (outputs[unit.generator] + by).clamp(low, high));
            }
            let verdict = self.solve(Task { conditions: &conditions, ..task }, None);
            if verdict.is_clean() {
                return (verdict, None);
            }
        }
        let verdict = self.solve(Task { tie: Some((rule, dispatch)), ..task }, relief);
        let pools = self.pools.as_ref().filter(|_| verdict.violation > 0.0 && self.is_optimal);
        let cut = pools.and_then(|own| {
            own.cut(&self.programme, (task.planned, task.key), task.conditions, rule, &intact)
        });
        (verdict, cut)
    }

    /// Starts an intact state near the network's own outputs, with a margin on its lines. Far fewer of its
    /// contingencies then need a solve. Returns that start.
    pub(super) fn start_with_margin(&mut self, planned: &PlannedStage, key: StateKey) -> Vec<f64> {
        let conditions = self.terms.conditions(planned, key);
        let own = conditions.own_outputs();
        let start = self.seek_margin(conditions, &own).unwrap_or(own);
        self.starts.insert((planned.stage, key), start.clone());
        start
    }

    /// Solves for the outputs that serve all load with the lines as little above an easy loading as they can be, and
    /// that are then the nearest to `start`.
    pub(super) fn seek_margin(&mut self, mut conditions: Conditions, start: &[f64]) -> Option<Vec<f64>> {
        conditions.grid.lines.iter_mut().for_each(|line| line.rating *= EASY_LOADING);
        let (terms, programme) = (Terms { purpose: Purpose::Excess, ..self.terms }, &mut self.programme);
        programme.clear();
        terms
            .add_state(
                programme,
                &conditions,
                Pricing { losses: Losses::None, running: false, stays: true, weight: 1.0 },
                start,
            )
            .ok()?;
        programme.close();
        programme.least_violation_leaning().ok()?;
        let mut outputs = start.to_vec();
        programme.states()[0].outputs(&programme.lp, &mut outputs);
        self.troubled_nodes().is_empty().then_some(outputs)
    }

    /// The nodes that lack power, or have too much, in the state last solved.
    pub(super) fn troubled_nodes(&self) -> Vec<usize> {
        let values = self.programme.states().iter().flat_map(|state| state.values(&self.programme.lp));
        let troubled = |(role, value): (Role, f64)| match role {
            Role::Shed(node) | Role::Surplus(node) | Role::Unfed(node) if value > 0.0 => Some(node),
            _ => None,
        };
        values.filter_map(troubled).collect()
    }

    /// The screen of the intact state last solved, under these conditions.
    pub(super) fn screen(&mut self, planned: &PlannedStage, conditions: &Conditions) -> Option<Screen> {
        let mut outputs = Vec::new();
        if !planned.model.security.is_textbook {
            outputs.resize(conditions.ranges.len(), 0.0);
            self.programme.states()[0].outputs(&self.programme.lp, &mut outputs);
        }
        Screen::new(planned, conditions, self.programme.first_state(), outputs)
    }

    /// The state last solved.
    pub(super) fn state(&mut self) -> &mut State {
        self.programme.first_state()
    }

    /// Starts a state that is new here from another solver's dispatch of the intact grid.
    pub fn borrow_start(&mut self, other: &Self, stage: usize, key: StateKey) {
        if let Some(start) = other.starts.get(&(stage, key.intact())) {
            self.starts.entry((stage, key)).or_insert_with(|| start.clone());
        }
    }

    /// Settled losses give a true operating point but not the best one, which matters when
    /// something is paid for or the state only just fails, and whenever a failure is to be reported.
    fn deserves_relaxing(&self, task: Task, verdict: &Verdict) -> bool {
        if self.terms.loss_segments == 0 || task.conditions.grid.lines.len() > Losses::MOST_RELAXED_LINES {
            return false;
        }
        let near = |state: &State| verdict.violation < NEAR_MISS * state.total_loss();
        verdict.unsolved
            || task.wanted.detail && verdict.violation > 0.0
            || (task.wanted.running || !verdict.is_clean()) && self.programme.states().iter().all(near)
    }

    fn solve_with(&mut self, task: Task, losses: Losses, relief: Option<&mut Vec<f64>>) -> Verdict {
        let solved = self.build(task, losses, 0.0).and_then(|()| self.programme.least_violation());
        let mut verdict = Verdict::read(&self.terms, &self.programme, 0, solved);
        self.is_optimal = solved.is_ok();
        if let Some(relief) = relief.filter(|_| solved.is_ok() && verdict.violation > 0.0) {
            self.add_relief(task, verdict.violation, relief);
        }
        if solved.is_ok()
            && self.programme.has_cost()
            && (task.wanted.running || self.stays(task) || !verdict.is_clean())
        {
            let only_leans = self.stays(task) && !task.wanted.running && self.terms.shed_price.is_none();
            let mut solved = if only_leans {
                self.programme.least_violation_leaning()
            } else {
                self.programme.least_cost()
            };
            if solved.is_err() {
                // Renewed losses can close the gap that the least violation left.
                solved = self.build(task, losses, 0.0).and_then(|()| self.programme.least_violation());
            }
            verdict = Verdict::read(&self.terms, &self.programme, 0, solved);
        }
        verdict.complete(&self.programme, 0, task.conditions, task.wanted);
        if verdict.is_clean() && task.planned.model.study.search.uses(Shortcut::WarmStarts) {
            self.remember(task);
        }
        verdict
    }

    /// Storage pays `price` for its power, in either direction.
    fn build(&mut self, task: Task, losses: Losses, price: f64) -> Result<(), Failure> {
        let (Task { planned, conditions, .. }, stays) = (task, self.stays(task));
        if self.starts.len() > MOST_STARTS {
            self.starts.clear();
        }
        let start = self.starts.entry((planned.stage, task.key)).or_insert_with(|| conditions.even_outputs());
        let pricing = Pricing { losses, running: task.wanted.running, stays, weight: 1.0 };
        self.programme.clear();
        self.terms.add_state(&mut self.programme, conditions, pricing, start)?;
        for (store, &[low, high]) in planned.stores.iter().zip(task.storage) {
            let (own, role) = (&conditions.grid.generators[store.generator], Role::Output(store.generator));
            // A store that is lost has no range left.
            let (node, low, high) = (own.node, low.max(own.pmin), high.min(own.pmax));
            self.programme.add_injection(role, node, Weights::cost(-price), [low, 0.0]);
            self.programme.add_injection(role, node, Weights::cost(price), [0.0, high]);
        }
        let (bounded, tied) = match task.tie {
            Some((rule, _)) if rule.covers.is_empty() && !stays => (task.tie, None),
            tie => (None, tie),
        };
        let programme = &mut self.programme;
        self.pools = bounded.map(|(rule, dispatch)| {
            Pools::add_columns(programme, conditions, rule, &dispatch.levels(), start)
        });
        let mut ties = tied.map(|(rule, dispatch)| Ties::to_dispatch(programme, conditions, rule, dispatch));
        programme.close();
        self.pools.iter_mut().for_each(|pools| pools.add_rows(programme));
        ties.iter_mut().for_each(|ties| ties.add_rows(programme));
        Ok(())
    }

    /// Whether a state is to be reported with the least redispatch.
    fn stays(&self, task: Task) -> bool {
        self.terms.purpose == Purpose::Dispatch && task.wanted.detail
    }

    fn start_of(&mut self, task: Task) -> &mut Vec<f64> {
        if self.starts.len() * task.conditions.ranges.len() > MOST_REMEMBERED {
            self.starts.clear();
        }
        self.starts.entry((task.planned.stage, task.key)).or_default()
    }

    fn remember(&mut self, task: Task) {
        let mut start = std::mem::take(self.start_of(task));
        start.resize(task.conditions.ranges.len(), 0.0);
        self.programme.states()[0].outputs(&self.programme.lp, &mut start);
        *self.start_of(task) = start;
    }

    /// A new circuit carries what the angles across it drive, up to its rating, and each p.u. is
    /// worth the difference in price between its ends.
    fn add_relief(&self, task: Task, violation: f64, relief: &mut Vec<f64>) {
        let (state, grid) = (&self.programme.states()[0], &task.conditions.grid);
        let (prices, angles) = (state.prices(&self.programme.lp), state.angles());
        relief.resize(grid.lines.len(), 0.0);
        for index in task.planned.model.space.candidates.iter().filter_map(Candidate::circuit_line) {
            if task.key.outage.is_some_and(|outage| outage.bars(grid, index)) {
                continue;
            }
            let line = &grid.lines[index];
            let gain = prices[line.to] - prices[line.from];
            let flow = match state.connects(line.from, line.to) {
                true => line.dc_flow(angles[line.from], angles[line.to]).clamp(-line.rating, line.rating),
                false => line.rating.min(violation).copysign(gain),
            };
            relief[index] += (gain * flow).clamp(0.0, violation);
        }
    }
}
