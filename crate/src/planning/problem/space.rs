//! The integer choices that a search makes.

use super::candidate::{Candidate, Item, KINDS};
use crate::network::Grid;
use crate::study::Study;

/// How much of each item is added in each stage: gene `stage * items + item`.
pub type Choice = Vec<u8>;

/// Every item a study offers, and the most of each.
#[derive(Clone, Debug)]
pub struct Space {
    pub items: Vec<Item>,
    /// By item, over all stages together.
    pub most: Vec<u8>,
    pub stages: usize,
    /// By item.
    pub candidates: Vec<Candidate>,
    /// By line: the item that adds circuits to it.
    pub circuit_items: Vec<Option<usize>>,
}

impl Space {
    pub(super) fn new(study: &Study, grid: &Grid) -> Self {
        let offered = KINDS.iter().flat_map(|kind| kind.candidates(study, grid));
        Self::offering(
            offered.filter(|candidate| candidate.most > 0).collect(),
            study.operation.stages.len().max(1),
        )
    }

    pub(crate) fn offering(candidates: Vec<Candidate>, stages: usize) -> Self {
        let lines = candidates.iter().filter_map(Candidate::circuit_line).max().map_or(0, |last| last + 1);
        let mut circuit_items = vec![None; lines];
        for (item, candidate) in candidates.iter().enumerate() {
            candidate.circuit_line().into_iter().for_each(|line| circuit_items[line] = Some(item));
        }
        let (items, most) = candidates.iter().map(|candidate| (candidate.item, candidate.most)).unzip();
        Self { items, most, stages, candidates, circuit_items }
    }

    /// The candidate that a gene chooses.
    pub fn of(&self, gene: usize) -> &Candidate {
        &self.candidates[gene % self.candidates.len()]
    }

    /// The item that adds circuits to a line.
    pub fn circuit_on(&self, line: usize) -> Option<usize> {
        self.circuit_items.get(line).copied().flatten()
    }

    /// The candidates of which some amount stands.
    pub fn built(&self, standing: &[u8]) -> impl Iterator<Item = (&Candidate, u8)> {
        self.candidates.iter().zip(standing.iter().copied()).filter(|&(_, amount)| amount > 0)
    }

    /// By item: the most of all that can be counted, and no type. No plan has more lines closed or more power.
    pub fn everything(&self) -> Vec<u8> {
        self.candidates.iter().map(|candidate| if candidate.is_type() { 0 } else { candidate.most }).collect()
    }

    pub fn genes(&self) -> usize {
        self.items.len() * self.stages
    }

    /// The choice that builds nothing.
    pub fn empty(&self) -> Choice {
        vec![0; self.genes()]
    }

    pub fn item_of(&self, gene: usize) -> Item {
        self.items[gene % self.items.len()]
    }

    /// The largest value of a gene.
    pub fn bound(&self, gene: usize) -> u8 {
        self.most[gene % self.items.len()]
    }

    pub fn position(&self, item: Item) -> Option<usize> {
        self.items.iter().position(|&other| other == item)
    }

    /// How much of each item stands in a stage. Additions beyond an item's limit are dropped, and
    /// a type stays the first that was given.
    pub fn standing(&self, choice: &[u8], stage: usize) -> Vec<u8> {
        if stage == 0 {
            return choice[..self.most.len()]
                .iter()
                .zip(&self.most)
                .map(|(&added, &most)| added.min(most))
                .collect();
        }
        let amount = |index: usize| {
            let mut added = (0..=stage).map(|earlier| choice[earlier * self.items.len() + index]);
            let amount = match self.candidates[index].is_type() {
                true => added.find(|&kind| kind > 0).unwrap_or(0),
                false => added.fold(0, u8::saturating_add),
            };
            amount.min(self.most[index])
        };
        (0..self.items.len()).map(amount).collect()
    }
}
