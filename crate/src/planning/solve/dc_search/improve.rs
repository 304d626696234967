//! Moves that keep a choice feasible and make it cheaper.

use super::walker::{Found, Walker, built};
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::Item;
use rand::RngExt;

/// Replacements tried for each item: circuits by their relief, and items that have no such measure.
const SWAPS_BY_RELIEF: usize = 4;
const SWAPS_AT_RANDOM: usize = 6;

/// A circuit is tried as a replacement if it promises this share of what is missing.
const PROMISING: f64 = 0.5;

/// After a change, only this many of the nearest items are pruned and swapped.
pub(super) const MOST_REVISITED: usize = 20;

/// A plan of more items than this is never taken as a whole.
pub(super) const LARGE_PLAN: usize = 100;

impl Walker<'_, '_> {
    /// Prunes and descends. A descent looks at everything again after each gain, so a large plan
    /// is taken one neighbourhood at a time.
    pub(super) fn polish(&mut self, found: Found) -> Found {
        let (mut found, items) = (self.prune(found, 0.0, None), self.items());
        let mut centres = built(&found.choice);
        if centres.len() <= LARGE_PLAN {
            return self.descend(found);
        }
        while let Some(centre) = centres.pop().filter(|_| !self.is_over()) {
            let hops = self.places.hops_from(centre % items);
            let mut near: Vec<f64> = built(&found.choice).iter().map(|gene| hops[gene % items]).collect();
            near.sort_by(f64::total_cmp);
            let reach = near.get(MOST_REVISITED).copied().unwrap_or(f64::INFINITY);
            self.settled = (0..found.choice.len()).map(|gene| hops[gene % items] > reach).collect();
            found = self.descend(found);
            centres.retain(|&gene| self.settled[gene]);
        }
        self.settled.clear();
        found
    }

    /// Applies every move until none gains anything.
    pub(super) fn descend(&mut self, mut found: Found) -> Found {
        while let Some(better) = self.swap(&found).or_else(|| self.extend(&found)) {
            found = self.prune(better, 0.0, None);
        }
        found
    }

    /// Drops or postpones what is not needed, dearest first. The item to `spare` goes last.
    pub(super) fn prune(&mut self, mut found: Found, spread: f64, spare: Option<usize>) -> Found {
        for gene in self.dearest_first(&found.choice, spread, spare) {
            let mut gene = gene;
            while found.choice[gene] > 0 {
                match self.without(&found, gene).or_else(|| self.retyped(&found, gene)) {
                    Some(better) => found = better,
                    None => match self.postponed(&found, gene) {
                        Some(better) if better.choice[gene] > 0 => found = better,
                        Some(better) => (found, gene) = (better, gene + self.items()),
                        None => break,
                    },
                }
            }
        }
        found
    }

    pub(super) fn dearest_first(&mut self, choice: &[u8], spread: f64, spare: Option<usize>) -> Vec<usize> {
        let items = self.items();
        let rank = |gene: usize| match spare == Some(gene % items) {
            true => (-1.0, gene),
            false => (self.prices[gene % items] * self.jitter(spread), gene),
        };
        let mut ranked: Vec<(f64, usize)> = built(choice).into_iter().map(rank).collect();
        ranked.retain(|&(_, gene)| self.settled.get(gene) != Some(&true));
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.into_iter().map(|(_, gene)| gene).collect()
    }

    pub(super) fn without(&mut self, found: &Found, gene: usize) -> Option<Found> {
        let mut less = found.choice.clone();
        self.remove(&mut less, gene);
        self.feasible_within(&less, found.to_match())
    }

    fn retyped(&mut self, found: &Found, gene: usize) -> Option<Found> {
        let Item::Compensation { .. } = self.model.space.item_of(gene) else { return None };
        let mut other = found.choice.clone();
        (1..=self.model.space.bound(gene)).filter(|&kind| kind != found.choice[gene]).find_map(|kind| {
            other[gene] = kind;
            self.feasible_within(&other, found.to_beat())
        })
    }

    fn postponed(&mut self, found: &Found, gene: usize) -> Option<Found> {
        let next = Some(gene + self.items()).filter(|&next| next < found.choice.len())?;
        let mut later = found.choice.clone();
        self.remove(&mut later, gene);
        later[next] += found.choice[gene] - later[gene];
        self.feasible_within(&later, found.to_match())
    }

    /// Replaces one item by another.
    fn swap(&mut self, found: &Found) -> Option<Found> {
        let items = self.items();
        for gene in self.dearest_first(&found.choice, 0.3, None) {
            if self.is_over() {
                break;
            }
            let mut less = found.choice.clone();
            self.remove(&mut less, gene);
            let lacking = self.assess(&less, Cutoff::feasible_within(found.to_match()));
            let saved = if self.weighs_running() { f64::INFINITY } else { self.prices[gene % items] };
            let affordable = (0..items).filter(|&item| item != gene % items && self.prices[item] < saved);
            let (mut guided, mut blind): (Vec<usize>, Vec<usize>) = affordable.partition(|&item| {
                lacking.worst_state.is_some() && matches!(self.model.space.items[item], Item::Circuit { .. })
            });
            guided.retain(|&item| self.relief(&lacking, item) >= PROMISING * lacking.violation);
            guided.sort_by(|&a, &b| self.prices[a].total_cmp(&self.prices[b]));
            guided.truncate(SWAPS_BY_RELIEF);
            for _ in 0..SWAPS_AT_RANDOM.min(blind.len()) {
                guided.push(blind.swap_remove(self.trial.random.random_range(0..blind.len())));
            }
            let stage = if lacking.violation > 0.0 { lacking.failed_stage } else { gene / items };
            if let Some(better) =
                guided.into_iter().find_map(|item| self.plus(&less, stage, item, found.to_beat()))
            {
                return Some(better);
            }
        }
        None
    }

    /// Adds the one item that saves most in running, beyond its price.
    fn extend(&mut self, found: &Found) -> Option<Found> {
        let (mut best, items): (Option<Found>, usize) = (None, self.items());
        for gene in 0..if self.weighs_running() { found.choice.len() } else { 0 } {
            if self.settled.get(gene) == Some(&true) {
                continue;
            }
            let most = best.as_ref().unwrap_or(found).to_beat();
            best = self.plus(&found.choice, gene / items, gene % items, most).or(best);
        }
        best
    }

    fn plus(&mut self, choice: &[u8], stage: usize, item: usize, most: f64) -> Option<Found> {
        let mut more = choice.to_vec();
        self.add(&mut more, stage, item).then(|| self.feasible_within(&more, most))?
    }
}
