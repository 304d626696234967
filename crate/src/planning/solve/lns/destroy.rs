//! Takes part of a plan away.

use super::improve::MOST_REVISITED;
use super::repair::Repair;
use super::{Search, Solution};
use crate::planning::problem::Choice;
use crate::planning::solve::moves::{built, remove};
use rand::RngExt;
use rand::seq::IndexedRandom;

/// How many corridors chance may add to an item's distance from the centre. The last makes distance meaningless.
const BLURS: [f64; 3] = [1.0, 3.0, 100.0];

/// The chances that a gene loses all its devices, and that the repair should do without it.
const WHOLE_CHANCE: f64 = 0.5;
const SHUN_CHANCE: f64 = 0.4;

/// An item that is forced in is the nearest of this many, drawn at random.
const FORCE_DRAWS: usize = 3;

/// A partly destroyed plan.
pub struct Partial<'p> {
    pub from: &'p Solution,
    pub choice: Choice,
    /// The gene of each device that was removed, nearest to the centre first.
    pub removed: Vec<usize>,
    /// Those genes that the repair should avoid.
    pub shunned: Vec<usize>,
    /// An item that was put in.
    pub forced: Option<usize>,
    /// The mean price of what the incumbent builds.
    pub typical_price: f64,
}

impl<R: Repair> Search<'_, '_, R> {
    /// Removes a few items, mostly near each other, and perhaps forces one in. Freezes those far away.
    pub(super) fn destroy<'p>(&mut self, from: &'p Solution, typical_price: f64) -> Partial<'p> {
        let (space, items, random) = (&self.model.space, self.items(), &mut self.trial.random);
        let genes = built(&from.choice);
        let hops = self.places.hops_from(genes.choose(random).map_or(0, |gene| gene % items));
        let blur = BLURS.choose(random).copied().unwrap_or_default();
        let mut nearest: Vec<(f64, usize)> = genes
            .into_iter()
            .map(|gene| (hops[gene % items] + blur * random.random::<f64>(), gene))
            .collect();
        nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.frozen.resize(from.choice.len(), false);
        nearest.iter().skip(MOST_REVISITED).for_each(|&(_, gene)| self.frozen[gene] = true);
        nearest.truncate(random.random_range(1..=self.effort.most_destroyed));

        let (mut choice, mut removed, mut shunned) = (from.choice.clone(), Vec::new(), Vec::new());
        for (_, gene) in nearest {
            let whole = random.random_bool(WHOLE_CHANCE);
            loop {
                remove(space, &mut choice, gene);
                removed.push(gene);
                if !whole || choice[gene] == 0 {
                    break;
                }
            }
            if random.random_bool(SHUN_CHANCE) {
                shunned.push(gene);
            }
        }
        let forces = random.random_bool(self.effort.force_chance);
        let forced = if forces { self.force(&mut choice, &hops) } else { None };
        Partial { from, choice, removed, shunned, forced, typical_price }
    }

    fn force(&mut self, choice: &mut [u8], hops: &[f64]) -> Option<usize> {
        let drawn = (0..FORCE_DRAWS).map(|_| self.trial.random.random_range(0..hops.len()));
        let item = drawn.min_by(|&a, &b| hops[a].total_cmp(&hops[b]))?;
        let stage = self.trial.random.random_range(0..self.model.space.stages);
        self.add(choice, stage, item).then_some(item)
    }
}
