//! Large-neighbourhood search: destroy part of a plan, repair it, improve it locally, and accept it by annealing.
//!
//! The loop and the moves serve every physics. Only [`Repair`] knows one: [`dc`] repairs by the hybrid
//! model and by regions, and [`tree`] by a tree search that the failed state's multipliers lead.

pub mod dc;
mod destroy;
mod improve;
mod places;
mod repair;
mod search;
pub mod tree;

pub use search::{Search, Solution, is_due};

use super::moves::{built, unite};
use crate::planning::problem::Choice;
use improve::MOST_REVISITED;
use rand::RngExt;
use rand::seq::IndexedRandom;
use repair::Repair;

/// The best plans of earlier runs that are kept, for merging and as seeds.
const ELITE: usize = 8;

/// The chance that a round merges two plans instead of destroying part of one.
const MERGE_CHANCE: f64 = 0.05;

impl<R: Repair> Search<'_, '_, R> {
    /// Anneals from `start`, and then again from nothing. Returns the runs' best plans, cheapest first.
    pub fn run(&mut self, mut start: Option<Choice>) -> Vec<Solution> {
        let mut elite: Vec<Solution> = Vec::new();
        let (mut runs, mut best_run) = (0, 0);
        while runs < self.least_runs(elite.first()) + 2 * best_run && !self.is_over() {
            // A repair only adds, so one cheap item that breaks a cap can doom it. Until a run
            // succeeds, each strays further from the true prices.
            let boldness = if elite.is_empty() { runs as f64 } else { 1.0 };
            let bias = if runs == 0 { self.no_bias() } else { self.draw_bias(boldness) };
            runs += 1;
            let Some(first) = R::first_plan(self, start.take(), &bias) else { continue };
            let first = self.polish(first);
            let found = self.anneal(first, &elite);
            if elite.first().is_none_or(|best| found.cost() <= best.to_beat()) {
                best_run = runs - 1;
            }
            let is_unbeatable = self.is_unbeatable(&found);
            if elite.iter().all(|known| known.choice != found.choice) {
                elite.insert(elite.partition_point(|known| known.cost() <= found.cost()), found);
                elite.truncate(ELITE);
            }
            if is_unbeatable {
                break;
            }
        }
        elite
    }

    fn least_runs(&self, best: Option<&Solution>) -> usize {
        R::patience(self, best.map_or(&[], |best| &best.choice)).runs.min(self.most_runs)
    }

    /// One run: rounds of destroy and repair, until the incumbent has long been unbeaten.
    fn anneal(&mut self, mut current: Solution, elite: &[Solution]) -> Solution {
        let (mut incumbent, mut idle) = (current.clone(), 0);
        while !self.is_over()
            && !self.is_unbeatable(&incumbent)
            && idle <= R::patience(self, &incumbent.choice).rounds
        {
            idle += 1;
            self.frozen.clear();
            let typical = self.typical_price(&incumbent.choice);
            // Metropolis's rule, drawn in advance so that the repair can stop at it: cutoff = cost - T ln(u).
            let cutoff =
                current.cost() - self.effort.temperature * typical * self.trial.random.random::<f64>().ln();
            let partner =
                elite.choose(&mut self.trial.random).filter(|_| self.trial.random.random_bool(MERGE_CHANCE));
            let next = match partner {
                Some(partner) => self.merge(&current, partner),
                None => self.destroy_and_repair(&current, typical, cutoff),
            };
            let Some(mut next) = next.filter(|next| next.choice != current.choice) else { continue };
            let is_promising = |margin: f64| next.cost() < cutoff + margin * typical;
            if next.cost() <= incumbent.to_beat() || self.effort.descent_margin.is_some_and(is_promising) {
                next = self.descend(next);
            }
            if next.cost() <= incumbent.to_beat() {
                (incumbent, idle) = (next.clone(), 0);
            }
            if next.cost() <= cutoff {
                current = next;
            }
        }
        self.frozen.clear();
        if built(&incumbent.choice).len() > MOST_REVISITED { self.polish(incumbent) } else { incumbent }
    }

    fn destroy_and_repair(&mut self, current: &Solution, typical: f64, cutoff: f64) -> Option<Solution> {
        let bias = self.draw_bias(1.0);
        let partial = self.destroy(current, typical);
        let (spread, forced) = (bias.spread, partial.forced);
        let repaired = R::repair(self, partial, bias, cutoff)?;
        Some(self.prune(repaired, spread, forced))
    }

    /// Builds what either of two plans builds, and prunes.
    fn merge(&mut self, one: &Solution, other: &Solution) -> Option<Solution> {
        let mut choice = one.choice.clone();
        unite(self.model, &mut choice, &other.choice, &mut self.trial.random);
        let bias = self.draw_bias(1.0);
        let repaired = R::construct(self, choice, &bias)?;
        Some(self.prune(repaired, bias.spread, None))
    }

    /// Adds to a choice at the true prices until it is feasible, and prunes it.
    pub fn complete(&mut self, choice: Choice) -> Option<Solution> {
        let bias = self.no_bias();
        let repaired = R::construct(self, choice, &bias)?;
        Some(self.prune(repaired, 0.0, None))
    }
}
