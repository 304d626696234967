//! The integer choices that a search makes.

use crate::network::Grid;
use crate::study::Study;

/// Something that can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// New circuits on a line.
    Circuit { line: usize },
    /// Series compensation on a line. The amount is its type, counted from 1.
    Compensation { line: usize },
    /// Storage units at a node.
    Storage { node: usize },
    /// Units of one of the study's offers, which stands at `node`.
    Unit { offer: usize, node: usize },
}

/// How much of each item is added in each stage: gene `stage * items + item`.
pub type Choice = Vec<u8>;

/// Every item a study offers, and the most of each.
#[derive(Clone, Debug)]
pub struct Space {
    pub items: Vec<Item>,
    /// By item, over all stages together.
    pub most: Vec<u8>,
    pub stages: usize,
}

impl Space {
    pub(super) fn new(study: &Study, grid: &Grid) -> Self {
        let (network, equipment) = (&study.network, &study.equipment);
        let usable = || network.corridors.iter().enumerate().filter(|&(line, _)| grid.lines[line].usable);
        let mut offers: Vec<(Item, u32)> =
            usable().map(|(line, c)| (Item::Circuit { line }, c.max_new)).collect();
        // Compensation is priced from the circuit's cost, so a corridor without one is not offered it.
        let priced = usable().filter(|(_, c)| c.cost > 0.0 && c.x_pu > 0.0 && c.existing + c.max_new > 0);
        offers.extend(
            priced.map(|(line, _)| (Item::Compensation { line }, equipment.compensation.len() as u32)),
        );
        if let Some(storage) = &equipment.storage {
            let offered = |node: &usize| {
                let at_node = |&bus| grid.node_of(network, bus) == Some(*node);
                storage.buses.as_ref().is_none_or(|buses| buses.iter().any(at_node))
            };
            offers.extend(
                (0..grid.nodes.len()).filter(offered).map(|node| (Item::Storage { node }, storage.max_units)),
            );
        }
        for (offer, unit) in equipment.units.iter().enumerate() {
            offers.extend(
                grid.node_of(network, unit.bus).map(|node| (Item::Unit { offer, node }, unit.max_units)),
            );
        }
        let (items, most) =
            offers.into_iter().filter(|&(_, most)| most > 0).map(|(item, most)| (item, most as u8)).unzip();
        Self { items, most, stages: study.operation.stages.len().max(1) }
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
    /// compensation keeps the first type it was given.
    pub fn standing(&self, choice: &[u8], stage: usize) -> Vec<u8> {
        let amount = |index: usize| {
            let mut added = (0..=stage).map(|earlier| choice[earlier * self.items.len() + index]);
            let amount = match self.items[index] {
                Item::Compensation { .. } => added.find(|&kind| kind > 0).unwrap_or(0),
                _ => added.fold(0, u8::saturating_add),
            };
            amount.min(self.most[index])
        };
        (0..self.items.len()).map(amount).collect()
    }
}
