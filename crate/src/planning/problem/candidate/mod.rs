//! Each thing that may be built, as data. The checks, the searches and the exact model read a
//! [`Candidate`]'s place, price and effect, and never ask which kind it is.

mod circuit;
mod compensation;
mod limiter;
mod reactive;
mod storage;
mod unit;

use super::notation::Word;
use super::translate::{Reader, Step};
use super::{Asset, Sizes};
use crate::network::{Generator, Grid, Line};
use crate::planning::Refusal;
use crate::study::{Plan, Study};
use std::sync::Arc;

/// Every kind of equipment, in the order of the space's items and of a plan's summary.
pub(super) const KINDS: [&dyn Kind; 6] = [
    &circuit::Circuits,
    &reactive::ReactiveSources,
    &compensation::SeriesCompensation,
    &storage::Storage,
    &unit::Units,
    &limiter::Limiters,
];

/// Names a candidate.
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

/// One kind of equipment: what a study offers of it, and how a plan names it.
pub(super) trait Kind {
    /// What a search may choose. A kind that has only a continuous size offers none.
    fn candidates(&self, _study: &Study, _grid: &Grid) -> Vec<Candidate> {
        Vec::new()
    }

    /// The price of its continuous sizes.
    fn price_of_sizes(&self, _study: &Study, _sizes: &Sizes) -> Option<(Asset, f64)> {
        None
    }

    /// Adds to a plan what one stage builds.
    fn write(&self, step: &Step, plan: &mut Plan);

    /// Reads its part of a plan, and refuses what the study does not offer.
    fn read(&self, plan: &Plan, reader: &mut Reader) -> Result<(), Refusal>;

    /// Adds a word of a plan's short text to the plan. None if the word is not of this kind, or is garbled.
    fn parse(&self, word: &Word, plan: &mut Plan) -> Option<()>;

    /// Words that `parse` reads.
    fn examples(&self) -> &'static [&'static str];

    /// What a plan builds of it, such as "6 circuits".
    fn contents(&self, plan: &Plan) -> Vec<String>;
}

/// Something of which a search chooses a whole amount.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub item: Item,
    /// Its name in a plan's short text and in an LP file.
    pub keyword: &'static str,
    /// One of it in a sentence, such as "a circuit".
    pub noun: &'static str,
    pub asset: Asset,
    pub place: Place,
    /// The largest amount, over all stages together.
    pub most: u8,
    pub price: Price,
    /// What one costs on top of `price` at its full size, where the assessment chooses that size.
    pub price_of_full_size: f64,
    pub effect: Effect,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Line(usize),
    Node(usize),
}

/// In the network's cost unit.
#[derive(Clone, Debug)]
pub enum Price {
    Each(f64),
    /// By type, for each circuit that stands on its line.
    PerCircuit(Vec<f64>),
}

/// What a candidate changes in the grid, in p.u.
#[derive(Clone, Debug)]
pub enum Effect {
    /// Each one is a circuit more on its line.
    Circuits,
    /// Its amount is a type, counted from 1. By type: what multiplies its line's reactance.
    Reactance(Arc<[f64]>),
    /// Each one is this generator.
    Generator(Box<Generator>),
    /// Each one is this generator, with energy behind it.
    Store { generator: Box<Generator>, reserve: f64, capacity: f64 },
}

impl Place {
    pub fn line(self) -> Option<usize> {
        if let Self::Line(line) = self { Some(line) } else { None }
    }

    /// A line's two nodes, or a node twice.
    pub fn ends(self, grid: &Grid) -> [usize; 2] {
        match self {
            Self::Line(line) => [grid.lines[line].from, grid.lines[line].to],
            Self::Node(node) => [node; 2],
        }
    }
}

impl Candidate {
    /// Whether its amount names a type, so that amounts neither add nor count.
    pub fn is_type(&self) -> bool {
        matches!(self.effect, Effect::Reactance(_))
    }

    pub fn is_store(&self) -> bool {
        matches!(self.effect, Effect::Store { .. })
    }

    /// The line that it adds circuits to.
    pub fn circuit_line(&self) -> Option<usize> {
        self.place.line().filter(|_| matches!(self.effect, Effect::Circuits))
    }

    /// The price of an amount, with this many `circuits` standing on its line.
    pub fn price_of(&self, amount: u8, circuits: u32) -> f64 {
        match &self.price {
            _ if amount == 0 => 0.0,
            Price::Each(price) => f64::from(amount) * price,
            Price::PerCircuit(prices) => prices[usize::from(amount) - 1] * f64::from(circuits),
        }
    }

    /// Builds an amount into its line.
    pub fn change_line(&self, line: &mut Line, amount: u8) {
        match &self.effect {
            Effect::Circuits => line.circuits += u32::from(amount),
            Effect::Reactance(factors) if amount > 0 => line.x *= factors[usize::from(amount) - 1],
            _ => {}
        }
    }

    /// An amount of it as one generator.
    pub fn generator(&self, amount: u8) -> Option<Generator> {
        let (Effect::Generator(one) | Effect::Store { generator: one, .. }) = &self.effect else {
            return None;
        };
        let count = f64::from(amount);
        let [pmin, pmax, qmin, qmax] = [one.pmin, one.pmax, one.qmin, one.qmax].map(|limit| count * limit);
        let base = if self.is_store() { one.base } else { count * one.base };
        Some(Generator { pmin, pmax, qmin, qmax, base, count: amount, ..Generator::clone(one) })
    }

    /// The most that one of it can inject; zero for equipment on a line.
    pub fn power(&self) -> f64 {
        match &self.effect {
            Effect::Generator(one) | Effect::Store { generator: one, .. } => one.pmax,
            Effect::Circuits | Effect::Reactance(_) => 0.0,
        }
    }

    /// Such as "a circuit on 2-6".
    pub fn description(&self, study: &Study, grid: &Grid) -> String {
        match self.place {
            Place::Line(line) => format!("{} on {}", self.noun, study.network.corridor_name(line)),
            Place::Node(node) => format!("{} at bus {}", self.noun, grid.nodes[node].bus),
        }
    }

    /// New circuits on a line.
    pub fn circuits(line: usize, most: u8, price: f64) -> Self {
        Self {
            item: Item::Circuit { line },
            keyword: "circuit",
            noun: "a circuit",
            asset: Asset::Circuit,
            place: Place::Line(line),
            most,
            price: Price::Each(price),
            price_of_full_size: 0.0,
            effect: Effect::Circuits,
        }
    }
}

/// A total in a summary: whole, unless it is small. None if there is nothing.
fn total(sizes: impl Iterator<Item = f64>) -> Option<String> {
    let total: f64 = sizes.sum();
    (total > 0.0).then(|| crate::wording::rounded(if total < 10.0 { total } else { total.round() }))
}
