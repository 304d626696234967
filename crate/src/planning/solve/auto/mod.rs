//! The general `auto`: build a plan, then remove a few of its items and rebuild, again and again.
//!
//! Rebuilding is a short tree search, led by the multipliers of the state that failed and bounded by
//! the cost to beat. Most plans that it tries are thus refused by one state, in one solve.

mod genes;
mod improve;
mod rebuild;

use crate::planning::evaluate::{Assessment, Cutoff};
use crate::planning::problem::Choice;
use crate::planning::solve::Trial;
use genes::Genes;
use rand::RngExt;
use std::rc::Rc;

/// How far above the best plan the search may wander, as a share of its equipment's cost.
const SLACK: f64 = 0.15;

/// It returns to the best plan after this many rounds without a better one.
const ROUNDS_AWAY: u32 = 30;

/// It ends after this many such rounds for each item of the best plan.
const PATIENCE: f64 = 30.0;

/// Patience falls in step with buses times periods beyond this size, but by no more than this factor.
const QUICK_SIZE: f64 = 60.0;
const MOST_SLOWNESS: f64 = 15.0;

/// A choice, and how it fared.
#[derive(Clone)]
struct Scored {
    choice: Choice,
    assessment: Rc<Assessment>,
}

impl Scored {
    fn cost(&self) -> f64 {
        self.assessment.cost.total
    }

    /// Where running is most of the cost, plans differ by degrees and need less room to get past each other.
    fn slack(&self) -> f64 {
        let equipment = self.assessment.cost.equipment();
        SLACK * equipment * (equipment / self.cost()).abs().min(1.0)
    }
}

struct Search<'t, 'a> {
    trial: &'t mut Trial<'a>,
    genes: Genes<'a>,
}

/// Searches from `seed`, which need not be feasible, and from nothing, and then on from the better.
/// Without a budget of evaluations it ends when it has long found nothing better.
pub fn search(trial: &mut Trial, seed: Option<&Choice>) {
    let has_budget = trial.set_budget(u32::MAX) < u32::MAX;
    let mut search = Search { genes: Genes::new(trial.model), trial };
    let Some(mut current) = search.first_plan(seed) else { return };
    let (mut best, mut idle) = (current.clone(), 0);
    while !search.trial.is_over() && best.cost() != 0.0 && (has_budget || idle < search.patience(&best)) {
        idle += 1;
        // The search may wander a little above the best plan, to reach plans that no small change leads to.
        let cutoff = best.cost() + search.trial.random.random::<f64>().powi(2) * best.slack();
        if let Some(next) = search.ruin_and_rebuild(&current, cutoff) {
            current = next;
        }
        if current.cost() < improve::just_under(best.cost()) {
            current = search.polish(current);
            (best, idle) = (current.clone(), 0);
        } else if idle % ROUNDS_AWAY == 0 {
            current = best.clone();
        }
    }
}

impl Search<'_, '_> {
    fn assess(&mut self, choice: Choice, cutoff: Cutoff) -> Scored {
        Scored { assessment: self.trial.assess(&choice, cutoff), choice }
    }

    /// Rounds without a better plan after which the search ends. A larger plan has more ways to change,
    /// and a larger study makes each round slower.
    fn patience(&self, best: &Scored) -> u32 {
        let items: u32 = best.choice.iter().map(|&amount| u32::from(amount)).sum();
        let stage = &self.trial.model.stages[0];
        let periods = stage.days.period_count();
        let slowness = ((periods * stage.grid.nodes.len()) as f64 / QUICK_SIZE).max(1.0);
        (PATIENCE * f64::from(items + 1) / slowness.min(MOST_SLOWNESS)) as u32
    }

    /// The better of the two starts once repaired, or else any feasible plan that can be found.
    fn first_plan(&mut self, seed: Option<&Choice>) -> Option<Scored> {
        const ATTEMPTS: u32 = 12;
        let empty = self.trial.model.space.empty();
        let mut best: Option<Scored> = None;
        for start in seed.into_iter().chain([&empty]) {
            if let Some(found) = self.construct(start.clone(), 0.1).map(|found| self.prune(found)) {
                best = best.filter(|best| best.cost() <= found.cost()).or(Some(found));
            }
        }
        for attempt in 0..ATTEMPTS {
            if best.is_some() || self.trial.is_over() {
                break;
            }
            best = match attempt % 3 {
                0 => self.climb(seed.filter(|_| attempt == 0).unwrap_or(&empty).clone()),
                1 if attempt == 1 => self.climb(self.genes.everything()),
                _ => self.construct(empty.clone(), 1.0),
            };
        }
        best.map(|found| self.polish(found))
    }
}
