//! From a feasible plan to a cheaper one, by single changes.

use super::{Scored, Search};
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::Choice;

/// An addition is tried if it is estimated to save this share of its price. The estimates run high.
const SAVING_WORTH_TRYING: f64 = 0.7;

/// The largest cost that counts as cheaper, above the solvers' rounding.
pub fn just_under(cost: f64) -> f64 {
    cost - 1e-7 * cost.abs()
}

impl Search<'_, '_> {
    /// Removes or delays each item that the plan can do without, dearest first.
    pub(super) fn prune(&mut self, mut plan: Scored) -> Scored {
        for gene in self.genes.built(&plan.choice) {
            let mut at = gene;
            while plan.choice[at] > 0 {
                if self.adopt(self.genes.without(&plan.choice, at), &mut plan) {
                    at = gene;
                } else if self
                    .genes
                    .delayed(&plan.choice, at)
                    .is_some_and(|delayed| self.adopt(delayed, &mut plan))
                {
                    at += self.genes.items();
                } else {
                    break;
                }
            }
        }
        plan
    }

    /// Prunes, and adds items that repay their price in sizes, running or shedding, until neither helps.
    pub(super) fn polish(&mut self, mut plan: Scored) -> Scored {
        loop {
            let before = plan.cost();
            plan = self.prune(plan);
            let mut refused = Vec::new();
            while let Some(gene) = self.paying(&plan, 0.0).into_iter().find(|gene| !refused.contains(gene)) {
                if !self.adopt(self.genes.with(&plan.choice, gene), &mut plan) {
                    refused.push(gene);
                }
            }
            if plan.cost() == before {
                return plan;
            }
        }
    }

    /// The genes of which one more may take over `wanted` off the cost, most promising first.
    /// Those that the assessment has no hint for come first if nothing is wanted, and are else left out.
    pub(super) fn paying(&self, plan: &Scored, wanted: f64) -> Vec<usize> {
        let cost = plan.assessment.cost;
        let at_most = cost.reactive + cost.limiters + cost.operation.abs() + cost.shedding;
        let gain = |gene: usize| {
            if self.genes.is_cheaper_sooner(&plan.choice, gene) {
                return Some((gene, f64::INFINITY));
            }
            let price = self.genes.price_of_adding(&plan.choice, gene).filter(|&price| price < at_most)?;
            let hint = self.genes.saving(&plan.assessment, gene);
            let saving = hint.map(|saving| saving + cost.shedding).or((wanted == 0.0).then_some(at_most))?;
            (saving > SAVING_WORTH_TRYING * price + wanted).then_some((gene, saving - price))
        };
        let mut gains: Vec<(usize, f64)> = (0..plan.choice.len()).filter_map(gain).collect();
        gains.sort_by(|a, b| b.1.total_cmp(&a.1));
        gains.into_iter().map(|(gene, _)| gene).collect()
    }

    /// Replaces the plan if the choice is feasible and cheaper.
    fn adopt(&mut self, choice: Choice, plan: &mut Scored) -> bool {
        if self.trial.is_over() {
            return false;
        }
        let cutoff = Cutoff::feasible_within(just_under(plan.cost()));
        let other = self.assess(choice, cutoff);
        let better = other.assessment.is_feasible() && !other.assessment.misses(cutoff);
        if better {
            *plan = other;
        }
        better
    }
}
