//! Solves one state at a time, each from the dispatch that last served it.

use super::terms::{Conditions, Pricing, Terms};
use super::verdict::{Verdict, Wanted};
use crate::analysis::Outage;
use crate::analysis::dc_opf::{DcNetwork, Failure, Losses, Programme, Role, State, Weights};
use crate::network::Grid;
use crate::planning::problem::{Candidate, PlannedStage, StateKey};
use crate::study::Shortcut;
use rustc_hash::FxHashMap;

/// Remembered dispatches are dropped beyond this many outputs in all.
const MOST_REMEMBERED: usize = 1 << 20;

/// And beyond this many states, however few the generators.
const MOST_STARTS: usize = 1 << 14;

/// A violation above this share of the losses is not worth a finer treatment of them in a search.
const NEAR_MISS: f64 = 0.25;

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
}

pub struct Solver {
    pub terms: Terms,
    programme: Programme,
    starts: FxHashMap<(usize, StateKey), Vec<f64>>,
}

impl Solver {
    pub fn new(terms: Terms, network: DcNetwork) -> Self {
        Self { terms, programme: Programme::new(network), starts: FxHashMap::default() }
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

    /// Whether the state last solved would survive an outage of its grid with no change of dispatch.
    pub fn withstands(&mut self, grid: &Grid, outage: Outage) -> bool {
        self.programme.first_state().withstands(grid, outage)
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
        if let Some(relief) = relief.filter(|_| solved.is_ok() && verdict.violation > 0.0) {
            self.add_relief(task, verdict.violation, relief);
        }
        if solved.is_ok() && self.programme.has_cost() && (task.wanted.running || !verdict.is_clean()) {
            let mut solved = self.programme.least_cost();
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
        let Task { planned, conditions, .. } = task;
        if self.starts.len() > MOST_STARTS {
            self.starts.clear();
        }
        let start = self.starts.entry((planned.stage, task.key)).or_insert_with(|| conditions.even_outputs());
        let pricing = Pricing { losses, running: task.wanted.running, weight: 1.0 };
        self.programme.clear();
        self.terms.add_state(&mut self.programme, conditions, pricing, start)?;
        for (store, &[low, high]) in planned.stores.iter().zip(task.storage) {
            let node = conditions.grid.generators[store.generator].node;
            let role = Role::Output(store.generator);
            self.programme.add_injection(role, node, Weights::cost(-price), [low, 0.0]);
            self.programme.add_injection(role, node, Weights::cost(price), [0.0, high]);
        }
        self.programme.close();
        Ok(())
    }

    fn remember(&mut self, task: Task) {
        if self.starts.len() * task.conditions.ranges.len() > MOST_REMEMBERED {
            self.starts.clear();
        }
        let start = self.starts.entry((task.planned.stage, task.key)).or_default();
        start.resize(task.conditions.ranges.len(), 0.0);
        self.programme.states()[0].outputs(&self.programme.lp, start);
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
