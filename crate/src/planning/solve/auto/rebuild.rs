//! From a plan that fails to one that does not.

use super::{Scored, Search};
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::Choice;
use rand::RngExt;
use rand::seq::IndexedRandom;

/// The additions that a rebuilding tries from each plan.
const BRANCHES: usize = 3;

/// Assessments that a rebuilding may make for each item removed.
const EFFORT: u32 = 6;

/// The chances that a ruin takes another item, that it is a neighbour's, and that it may not be put back.
const ANOTHER: f64 = 0.65;
const NEIGHBOUR: f64 = 0.5;
const BAN: f64 = 0.3;

/// What bounds one rebuilding.
struct Scope {
    /// The whole cost to stay under, and the part of it that items may take.
    cost: f64,
    items_cost: f64,
    /// Genes that may not grow.
    banned: Vec<usize>,
    /// How far chance may reorder the additions: the logarithm of the largest factor on a score.
    noise: f64,
    /// Assessments left.
    effort: u32,
}

impl Scope {
    fn unbounded(noise: f64) -> Self {
        Self { cost: f64::INFINITY, items_cost: f64::INFINITY, banned: Vec::new(), noise, effort: 0 }
    }
}

impl Search<'_, '_> {
    /// Adds whatever relieves most for its price, until the plan is feasible.
    pub(super) fn construct(&mut self, mut choice: Choice, noise: f64) -> Option<Scored> {
        let scope = Scope::unbounded(noise);
        while !self.trial.is_over() {
            let scored = self.assess(choice, Cutoff::feasible_within(scope.cost));
            if scored.assessment.is_feasible() {
                return Some(scored);
            }
            let over_budget = self
                .trial
                .model
                .study
                .criteria
                .budget
                .is_some_and(|most| scored.assessment.cost.investment > most);
            let gene = *self.additions(&scored, &scope).first().filter(|_| !over_budget)?;
            choice = self.genes.with(&scored.choice, gene);
        }
        None
    }

    /// Lowers the whole violation by single changes. Slow, but it needs no hints and can take items away.
    pub(super) fn climb(&mut self, start: Choice) -> Option<Scored> {
        let mut current = self.assess(start, Cutoff::NONE);
        let scope = Scope::unbounded(0.5);
        'climb: while !current.assessment.is_feasible() {
            let (built, additions) = (self.genes.built(&current.choice), self.additions(&current, &scope));
            let cutoff = Cutoff { cost: f64::INFINITY, violation: 0.999 * current.assessment.violation };
            let swaps = built
                .iter()
                .flat_map(|&out| additions.iter().take(5).map(move |&gene| (Some(out), Some(gene))));
            let singles = additions
                .iter()
                .map(|&gene| (None, Some(gene)))
                .chain(built.iter().map(|&out| (Some(out), None)));
            for (out, gene) in singles.chain(swaps) {
                if self.trial.is_over() {
                    break;
                }
                let choice =
                    out.map_or(current.choice.clone(), |out| self.genes.without(&current.choice, out));
                let next =
                    self.assess(gene.map_or(choice.clone(), |gene| self.genes.with(&choice, gene)), cutoff);
                if !next.assessment.misses(cutoff) {
                    current = next;
                    continue 'climb;
                }
            }
            return None;
        }
        Some(current)
    }

    /// Takes a few items away, mostly neighbours, and looks for another feasible plan under `cost`.
    pub(super) fn ruin_and_rebuild(&mut self, plan: &Scored, cost: f64) -> Option<Scored> {
        let mut choice = plan.choice.clone();
        let mut removed: Vec<usize> = Vec::new();
        while removed.is_empty() || self.trial.random.random_bool(ANOTHER) {
            let built = self.genes.built(&choice);
            let touches = |gene: &usize| {
                removed.iter().any(|&other| {
                    self.genes.ends(other).iter().any(|end| self.genes.ends(*gene).contains(end))
                })
            };
            let near: Vec<usize> = built.iter().copied().filter(touches).collect();
            let among =
                if !near.is_empty() && self.trial.random.random_bool(NEIGHBOUR) { &near } else { &built };
            let Some(&gene) = among.choose(&mut self.trial.random) else { break };
            choice[gene] -= 1;
            removed.push(gene);
        }
        let banned =
            removed.iter().enumerate().filter(|&(index, _)| index == 0 || self.trial.random.random_bool(BAN));
        let banned = banned.map(|(_, &gene)| gene).collect();
        // Running costs little less under another plan, so most of it is not there to be spent on items.
        let items_cost = cost - 0.97 * plan.assessment.cost.operation.max(0.0);
        let effort = EFFORT * (1 + removed.len() as u32);
        let mut scope = Scope { cost, items_cost, banned, noise: 0.5, effort };
        self.rebuild(choice, &mut scope).map(|found| self.prune(found))
    }

    /// Depth first, through the most promising additions that still fit.
    fn rebuild(&mut self, choice: Choice, scope: &mut Scope) -> Option<Scored> {
        scope.effort = scope.effort.checked_sub(1).filter(|_| !self.trial.is_over())?;
        let scored = self.assess(choice, Cutoff::feasible_within(scope.cost));
        let additions = if scored.assessment.violation > 0.0 {
            self.additions(&scored, scope)
        } else if scored.assessment.is_feasible() && scored.cost() <= scope.cost {
            return Some(scored);
        } else {
            // It works, but costs too much to run.
            let paying = self.paying(&scored, (scored.cost() - scope.cost).max(f64::MIN_POSITIVE));
            paying.into_iter().filter(|gene| !scope.banned.contains(gene)).take(BRANCHES - 1).collect()
        };
        additions
            .into_iter()
            .take(BRANCHES)
            .find_map(|gene| self.rebuild(self.genes.with(&scored.choice, gene), scope))
    }

    /// The genes of the stage that failed which can grow within the scope, most promising first.
    fn additions(&mut self, plan: &Scored, scope: &Scope) -> Vec<usize> {
        let (assessment, items) = (&plan.assessment, self.genes.items());
        let room = scope.items_cost - self.trial.model.least_cost(&plan.choice).total;
        let genes = (0..items)
            .map(|item| assessment.failed_stage * items + item)
            .filter(|gene| !scope.banned.contains(gene));
        let priced = genes.filter_map(|gene| Some((gene, self.genes.price_of_adding(&plan.choice, gene)?)));
        let mut scores: Vec<(usize, f64)> = Vec::new();
        for (gene, price) in priced.filter(|&(_, price)| price <= room) {
            // The estimates are linear, and promise more than there is to remove. Where they promise nothing, chance decides.
            let share = (self.genes.relief(assessment, gene) / assessment.violation).max(1e-6);
            let chance = (scope.noise * self.trial.random.random_range(-1.0..1.0)).exp();
            scores.push((gene, chance * share / (1.0 + 0.5 * share) / price));
        }
        scores.sort_by(|a, b| b.1.total_cmp(&a.1));
        scores.into_iter().map(|(gene, _)| gene).collect()
    }
}
