//! The L-index limit. Few buses come near it, so a bus gets its row only once it has passed the limit.

use crate::analysis::OperatingPoint;
use crate::analysis::opf::{Breach, Formulation, Limit, State};
use crate::analysis::stability::LIndex;
use crate::network::Grid;
use num_complex::Complex64;

/// An index may pass its limit by this much before its bus is watched.
const ROUNDING: f64 = 1e-7;

pub struct IndexLimit {
    limit: f64,
    index: LIndex,
    /// False if the intact grid resonates, so that it has no index.
    is_defined: bool,
    generator_nodes: Vec<usize>,
    /// Nodes that have passed the limit under any plan, each with its row of `F` under this one.
    watched: Vec<(usize, Vec<(usize, Complex64)>)>,
}

impl IndexLimit {
    pub fn new(grid: &Grid, limit: f64) -> Self {
        Self {
            limit,
            index: LIndex::new(grid),
            is_defined: false,
            generator_nodes: Vec::new(),
            watched: Vec::new(),
        }
    }

    /// Takes up a plan's intact grid.
    pub fn prepare(&mut self, grid: &Grid) {
        self.is_defined = self.index.factor(grid).is_ok();
        self.generator_nodes = grid.generators.iter().map(|generator| generator.node).collect();
        self.generator_nodes.sort_unstable();
        self.generator_nodes.dedup();
        self.find_rows();
    }

    pub fn constrain(&self, formulation: &mut Formulation, state: &mut State) {
        for (node, sources) in self.watched.iter().filter(|(_, sources)| !sources.is_empty()) {
            formulation.limit_l_index(state, *node, sources, self.limit);
        }
    }

    pub fn largest(&self, point: &OperatingPoint) -> f64 {
        self.by_node(point).into_iter().fold(0.0, f64::max)
    }

    pub fn breaches(&self, point: &OperatingPoint) -> impl Iterator<Item = Breach> {
        let over = self.by_node(point).into_iter().map(|index| index - self.limit).enumerate();
        over.filter(|&(_, over)| over > ROUNDING).map(|(node, over)| (Limit::LIndex(node), over))
    }

    /// Watches the nodes that pass the limit at this point. True if any is new, so that the point will not do.
    pub fn watch(&mut self, point: &OperatingPoint) -> bool {
        let before = self.watched.len();
        for (node, index) in self.by_node(point).into_iter().enumerate() {
            if index > self.limit + ROUNDING && self.watched.iter().all(|known| known.0 != node) {
                self.watched.push((node, Vec::new()));
            }
        }
        let grew = self.watched.len() > before;
        if grew {
            self.find_rows();
        }
        grew
    }

    fn by_node(&self, point: &OperatingPoint) -> Vec<f64> {
        if self.is_defined { self.index.by_node(&point.vm, &point.va) } else { vec![1.0; point.vm.len()] }
    }

    fn find_rows(&mut self) {
        self.watched.iter_mut().for_each(|(_, sources)| sources.clear());
        if self.watched.is_empty() || !self.is_defined {
            return;
        }
        for &source in &self.generator_nodes {
            let column = self.index.column(source);
            for (node, sources) in self.watched.iter_mut().filter(|(node, _)| self.index.is_load(*node)) {
                sources.extend(Some((source, column[*node])).filter(|(_, share)| *share != Complex64::ZERO));
            }
        }
    }
}
