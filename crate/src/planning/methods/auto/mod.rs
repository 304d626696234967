//! The general `auto`: build a plan, then remove a few of its items and rebuild, again and again.
//!
//! Rebuilding is a short tree search, led by the multipliers of the state that failed and bounded by
//! the cost to beat. Most plans that it tries are thus refused by one state, in one solve.

mod genes;
mod improve;
mod rebuild;

use crate::planning::{Assessment, Bar, Choice, Trial};
use genes::Genes;
use rand::RngExt;
use std::rc::Rc;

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
}

struct Search<'t, 'a> {
    trial: &'t mut Trial<'a>,
    genes: Genes<'a>,
}

/// Searches from each of `starts`, which need not be feasible, and then on from the best.
/// Without a budget of evaluations it ends when it has long found nothing better.
pub fn search(trial: &mut Trial, starts: &[Choice]) {
    let has_budget = trial.set_budget(u32::MAX) < u32::MAX;
    let mut search = Search { genes: Genes::new(trial.model), trial };
    let Some(mut current) = search.first_plan(starts) else { return };
    let (mut best, mut idle) = (current.clone(), 0);
    while !search.trial.is_over() && best.cost() != 0.0 && (has_budget || idle < search.patience(&best)) {
        idle += 1;
        // The search may wander a little above the best plan, to reach plans that no small change leads to.
        let slack = 0.15 * search.trial.random.random::<f64>().powi(2) * best.assessment.cost.equipment();
        let bar = best.cost() + slack;
        if let Some(next) = search.ruin_and_rebuild(&current, bar) {
            current = next;
        }
        if current.cost() < improve::just_under(best.cost()) {
            current = search.polish(current);
            (best, idle) = (current.clone(), 0);
        } else if idle % 30 == 0 {
            current = best.clone();
        }
    }
}

impl Search<'_, '_> {
    fn assess(&mut self, choice: Choice, bar: Bar) -> Scored {
        Scored { assessment: self.trial.assess(&choice, bar), choice }
    }

    /// Rounds without a better plan after which the search ends. A larger plan has more ways to change.
    fn patience(&self, best: &Scored) -> u32 {
        let items: u32 = best.choice.iter().map(|&amount| u32::from(amount)).sum();
        30 * (items + 1)
    }

    /// The best of the starts once repaired, or else any feasible plan that can be found.
    fn first_plan(&mut self, starts: &[Choice]) -> Option<Scored> {
        const ATTEMPTS: u32 = 12;
        let empty = self.trial.model.space.empty();
        let mut best: Option<Scored> = None;
        for start in starts.iter().chain([&empty]) {
            if let Some(found) = self.construct(start.clone(), 0.1).map(|found| self.prune(found)) {
                best = best.filter(|best| best.cost() <= found.cost()).or(Some(found));
            }
        }
        for attempt in 0..ATTEMPTS {
            if best.is_some() || self.trial.is_over() {
                break;
            }
            best = match attempt % 3 {
                0 => self.climb(starts.first().filter(|_| attempt == 0).unwrap_or(&empty).clone()),
                1 if attempt == 1 => self.climb(self.genes.everything()),
                _ => self.construct(empty.clone(), 1.0),
            };
        }
        best.map(|found| self.polish(found))
    }
}
