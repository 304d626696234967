//! Local search: moves that keep a plan feasible and make it cheaper.

use super::repair::Repair;
use super::{Search, Solution};
use crate::planning::evaluate::{Assessment, Cutoff};
use crate::planning::solve::moves::{self, built};
use rand::RngExt;

/// An item is tried as a replacement if it promises to remove this share of the violation.
const PROMISING_RELIEF: f64 = 0.5;

/// An addition is tried if it is estimated to save this share of its price. The estimates run high.
const PROMISING_SAVING: f64 = 0.7;

/// How much chance disturbs the order of swaps.
const SWAP_SPREAD: f64 = 0.3;

/// After a change, only this many of the nearest items are pruned and swapped.
pub(super) const MOST_REVISITED: usize = 20;

/// A plan of more items than this is never taken as a whole.
pub(super) const LARGE_PLAN: usize = 100;

impl<R: Repair> Search<'_, '_, R> {
    /// Prunes and descends. A descent looks at everything again after each gain, so a large plan
    /// is taken one neighbourhood at a time.
    pub(super) fn polish(&mut self, plan: Solution) -> Solution {
        let (mut plan, items) = (self.prune(plan, 0.0, None), self.items());
        let mut centres = built(&plan.choice);
        if centres.len() <= LARGE_PLAN {
            return self.descend(plan);
        }
        while let Some(centre) = centres.pop().filter(|_| !self.is_over()) {
            let hops = self.places.hops_from(centre % items);
            let mut near: Vec<f64> = built(&plan.choice).iter().map(|gene| hops[gene % items]).collect();
            near.sort_by(f64::total_cmp);
            let reach = near.get(MOST_REVISITED).copied().unwrap_or(f64::INFINITY);
            self.frozen = (0..plan.choice.len()).map(|gene| hops[gene % items] > reach).collect();
            plan = self.descend(plan);
            centres.retain(|&gene| self.frozen[gene]);
        }
        self.frozen.clear();
        plan
    }

    /// Swaps, adds and prunes until none gains anything.
    pub(super) fn descend(&mut self, mut plan: Solution) -> Solution {
        loop {
            let better = match self.effort.steepest {
                true => self.swap(&plan).or_else(|| self.extend(&plan)),
                false => self.extend(&plan).or_else(|| self.swap(&plan)),
            };
            let Some(better) = better else { return plan };
            plan = self.prune(better, 0.0, None);
        }
    }

    /// Drops, retypes or postpones what is not needed, dearest first. The item to `spare` goes last.
    pub(super) fn prune(&mut self, mut plan: Solution, spread: f64, spare: Option<usize>) -> Solution {
        for mut gene in self.dearest_first(&plan.choice, spread, spare) {
            while plan.choice[gene] > 0 {
                if let Some(better) = self.without(&plan, gene).or_else(|| self.retyped(&plan, gene)) {
                    plan = better;
                } else if let Some((better, next)) = self.postponed(&plan, gene) {
                    gene = if better.choice[gene] > 0 { gene } else { next };
                    plan = better;
                } else {
                    break;
                }
            }
        }
        plan
    }

    /// The genes that build something and are not frozen.
    pub fn dearest_first(&mut self, choice: &[u8], spread: f64, spare: Option<usize>) -> Vec<usize> {
        let items = self.items();
        let rank = |gene: usize| match spare == Some(gene % items) {
            true => (f64::NEG_INFINITY, gene),
            false => (self.prices[gene % items] * self.jitter(spread), gene),
        };
        let mut ranked: Vec<(f64, usize)> = built(choice).into_iter().map(rank).collect();
        ranked.retain(|&(_, gene)| !self.is_frozen(gene));
        highest_first(ranked)
    }

    /// The plan with one device fewer, if that is feasible and no dearer.
    pub fn without(&mut self, plan: &Solution, gene: usize) -> Option<Solution> {
        let mut less = plan.choice.clone();
        moves::remove(&self.model.space, &mut less, gene);
        self.feasible_within(&less, plan.to_match())
    }

    fn retyped(&mut self, plan: &Solution, gene: usize) -> Option<Solution> {
        moves::retyped(&self.model.space, &plan.choice, gene)
            .find_map(|other| self.feasible_within(&other, plan.to_beat()))
    }

    /// The plan with one device built a stage later, and the gene that then builds it.
    fn postponed(&mut self, plan: &Solution, gene: usize) -> Option<(Solution, usize)> {
        let (next, mut later) = (moves::next_stage(&self.model.space, gene)?, plan.choice.clone());
        moves::reschedule(&self.model.space, &mut later, gene, next);
        Some((self.feasible_within(&later, plan.to_match())?, next))
    }

    /// Replaces one item by another.
    fn swap(&mut self, plan: &Solution) -> Option<Solution> {
        let (items, most_saving) = (self.items(), R::most_saving(self, plan));
        for gene in self.dearest_first(&plan.choice, SWAP_SPREAD, None) {
            if self.is_over() {
                break;
            }
            let mut less = plan.choice.clone();
            moves::remove(&self.model.space, &mut less, gene);
            let lacking = self.assess(&less, Cutoff::feasible_within(plan.to_match()));
            let stage = if lacking.violation > 0.0 { lacking.failed_stage } else { gene / items };
            let replacements = self.replacements(&lacking, gene % items, most_saving);
            let better =
                replacements.into_iter().find_map(|item| self.plus(&less, stage, item, plan.to_beat()));
            if better.is_some() {
                return better;
            }
        }
        None
    }

    /// Items that may do a removed one's job for less: the cheapest that promise to, and some at random.
    fn replacements(&mut self, lacking: &Assessment, removed: usize, most_saving: f64) -> Vec<usize> {
        let (mut chosen, mut unknown) = (Vec::new(), Vec::new());
        let most_price = self.prices[removed] + most_saving;
        for item in (0..self.items()).filter(|&item| item != removed && self.prices[item] < most_price) {
            match R::relief(self.model, lacking, item) {
                Some(relief) if relief >= PROMISING_RELIEF * lacking.violation => chosen.push(item),
                Some(_) => {}
                None => unknown.push(item),
            }
        }
        chosen.sort_by(|&a, &b| self.prices[a].total_cmp(&self.prices[b]));
        chosen.truncate(self.effort.swaps_by_relief);
        for _ in 0..self.effort.swaps_at_random.min(unknown.len()) {
            chosen.push(unknown.swap_remove(self.trial.random.random_range(0..unknown.len())));
        }
        chosen
    }

    /// Adds what repays its price in sizes, running or shedding: the best single addition, or else each
    /// that gains, ranked anew after every gain.
    fn extend(&mut self, plan: &Solution) -> Option<Solution> {
        let (mut best, mut tried, items) = (None::<Solution>, Vec::new(), self.items());
        let mut genes = self.paying(plan, None).into_iter();
        while let Some(gene) = genes.next() {
            let so_far = best.as_ref().unwrap_or(plan);
            let from = if self.effort.steepest { plan } else { so_far };
            match self.plus(&from.choice, gene / items, gene % items, so_far.to_beat()) {
                Some(better) if !self.effort.steepest => {
                    let mut ranked = self.paying(&better, None);
                    ranked.retain(|gene| !tried.contains(gene));
                    (best, genes) = (Some(better), ranked.into_iter());
                }
                Some(better) => best = Some(better),
                None => tried.push(gene),
            }
        }
        best
    }

    /// The genes of which one more may lower the cost, most promising first. If it must fall by
    /// some `needed` amount, only those whose saving the assessment estimates.
    pub(super) fn paying(&self, plan: &Solution, needed: Option<f64>) -> Vec<usize> {
        let most_saving = R::most_saving(self, plan);
        let genes = (0..plan.choice.len()).filter(|&gene| !self.is_frozen(gene));
        highest_first(
            genes.filter_map(|gene| Some((self.gain(plan, gene, most_saving, needed)?, gene))).collect(),
        )
    }

    /// What one more may save beyond its price, if it is worth trying.
    fn gain(&self, plan: &Solution, gene: usize, most_saving: f64, needed: Option<f64>) -> Option<f64> {
        let (space, assessment) = (&self.model.space, &plan.assessment);
        let later = moves::built_later(space, &plan.choice, gene);
        let price = self.prices[gene] - later.map_or(0.0, |later| self.prices[later]);
        if price < 0.0 {
            return Some(f64::INFINITY);
        }
        let can_change =
            || later.is_some() || space.of(gene).is_type() || moves::has_room(self.model, &plan.choice, gene);
        if price >= most_saving || !can_change() {
            return None;
        }
        let stages = assessment.savings.iter().skip(gene / self.items());
        let estimate = space
            .of(gene)
            .circuit_line()
            .and_then(|line| stages.map(|own| own.get(line)).sum::<Option<f64>>());
        let saving =
            estimate.map(|own| own + assessment.cost.shedding).or(needed.is_none().then_some(most_saving))?;
        (saving > PROMISING_SAVING * price + needed.unwrap_or(0.0)).then_some(saving - price)
    }

    fn plus(&mut self, choice: &[u8], stage: usize, item: usize, most: f64) -> Option<Solution> {
        let mut more = choice.to_vec();
        self.add(&mut more, stage, item).then(|| self.feasible_within(&more, most))?
    }
}

/// The values in falling order of their scores. Equals keep their order.
pub(super) fn highest_first<T>(mut scored: Vec<(f64, T)>) -> Vec<T> {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().map(|(_, value)| value).collect()
}
