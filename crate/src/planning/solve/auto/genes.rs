//! The small changes that can be made to a choice.

use crate::planning::evaluate::Assessment;
use crate::planning::problem::{Choice, Item, Model};

pub struct Genes<'a> {
    model: &'a Model<'a>,
    /// By gene: the cost of one more, before any sizes or running.
    prices: Vec<f64>,
}

impl<'a> Genes<'a> {
    pub fn new(model: &'a Model<'a>) -> Self {
        let mut choice = model.space.empty();
        let price = |gene: usize| {
            choice[gene] = 1;
            let price = model.least_cost(&choice).total;
            choice[gene] = 0;
            price
        };
        let mut prices: Vec<f64> = (0..model.space.genes()).map(price).collect();
        // Some items cost nothing until they are sized or have a circuit to stand on. They rank as cheap.
        let cheapest = prices.iter().copied().filter(|&price| price > 0.0).reduce(f64::min).unwrap_or(1.0);
        prices.iter_mut().filter(|price| **price <= 0.0).for_each(|price| *price = 0.5 * cheapest);
        Self { model, prices }
    }

    pub fn items(&self) -> usize {
        self.model.space.items.len()
    }

    /// Every item but compensation, to its limit, from the first stage.
    pub fn everything(&self) -> Choice {
        let mut choice = self.model.space.empty();
        for (index, &most) in self.model.space.most.iter().enumerate() {
            choice[index] =
                if matches!(self.model.space.items[index], Item::Compensation { .. }) { 0 } else { most };
        }
        choice
    }

    /// The genes that build something, dearest first.
    pub fn built(&self, choice: &[u8]) -> Vec<usize> {
        let mut built: Vec<usize> = (0..choice.len()).filter(|&gene| choice[gene] > 0).collect();
        built.sort_by(|&a, &b| self.prices[b].total_cmp(&self.prices[a]));
        built
    }

    /// The same item in the first later stage that builds it.
    fn later(&self, choice: &[u8], gene: usize) -> Option<usize> {
        (gene..choice.len()).step_by(self.items()).skip(1).find(|&later| choice[later] > 0)
    }

    /// Whether a later stage builds this gene's item at a higher price.
    pub fn is_cheaper_sooner(&self, choice: &[u8], gene: usize) -> bool {
        self.later(choice, gene).is_some_and(|later| self.prices[gene] < self.prices[later])
    }

    /// What [`Self::with`] would add to the cost, if there is room for one more.
    pub fn price_of_adding(&self, choice: &[u8], gene: usize) -> Option<f64> {
        let amounts = choice.iter().skip(gene % self.items()).step_by(self.items());
        match self.later(choice, gene) {
            Some(later) => Some((self.prices[gene] - self.prices[later]).max(1e-3 * self.prices[gene])),
            None => (amounts.sum::<u8>() < self.model.space.bound(gene)).then_some(self.prices[gene]),
        }
    }

    /// One more from this gene's stage on: brought forward from a later stage, or else new.
    pub fn with(&self, choice: &[u8], gene: usize) -> Choice {
        let mut choice = choice.to_vec();
        if let Some(later) = self.later(&choice, gene) {
            choice[later] -= 1;
        }
        choice[gene] += 1;
        choice
    }

    pub fn without(&self, choice: &[u8], gene: usize) -> Choice {
        let mut choice = choice.to_vec();
        choice[gene] -= 1;
        choice
    }

    /// One built a stage later, if there is a later stage.
    pub fn delayed(&self, choice: &[u8], gene: usize) -> Option<Choice> {
        let mut choice = self.without(choice, gene);
        *choice.get_mut(gene + self.items())? += 1;
        Some(choice)
    }

    /// The nodes that a gene's item stands at.
    pub fn ends(&self, gene: usize) -> [usize; 2] {
        match self.model.space.item_of(gene) {
            Item::Circuit { line } | Item::Compensation { line } => {
                let line = &self.model.grid().lines[line];
                [line.from, line.to]
            }
            Item::Storage { node } | Item::Unit { node, .. } => [node; 2],
        }
    }

    /// The violation that one more is estimated to remove. Zero where the assessment gives no hint.
    pub fn relief(&self, assessment: &Assessment, gene: usize) -> f64 {
        let equipment = &self.model.study.equipment;
        let at = |hints: &[f64], index: usize| hints.get(index).copied().unwrap_or(0.0);
        let supply =
            |node: usize, mw: f64| at(&assessment.supply_relief, node) * mw / self.model.grid().base_mva;
        match self.model.space.item_of(gene) {
            Item::Circuit { line } => at(&assessment.relief, line),
            // It draws flow onto its line, which helps only where the line has room: a weak hint.
            Item::Compensation { line } => 0.2 * at(&assessment.relief, line),
            Item::Storage { node } => {
                supply(node, equipment.storage.as_ref().map_or(0.0, |offer| offer.unit_mw))
            }
            Item::Unit { offer, node } => supply(node, equipment.units[offer].unit_mw),
        }
    }

    /// The cost that one more is estimated to save in a feasible plan, if the assessment says.
    pub fn saving(&self, assessment: &Assessment, gene: usize) -> Option<f64> {
        let Item::Circuit { line } = self.model.space.item_of(gene) else { return None };
        assessment.savings.iter().skip(gene / self.items()).map(|stage| stage.get(line)).sum()
    }
}
