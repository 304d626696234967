//! Kessel and Glavitsch's L-index: 0 with no load, and near 1 at voltage collapse.
//!
//! With generator nodes `G`, load nodes `L` and `F = -inv(Y_LL) Y_LG`, a load node has
//! `L_j = |1 - E_j / V_j|`, where `E = F V_G` is the voltage it would have with no load anywhere.

use crate::analysis::flow::Admittance;
use crate::network::Grid;
use crate::numeric::linear::{Singular, SparseLu};
use num_complex::Complex64;

/// The matrix `F` in factored form. Every node with a generator is a generator node.
#[derive(Clone, Debug)]
pub struct LIndex {
    admittance: Admittance,
    /// `Y`, with a row of the identity wherever the node is not a load node.
    matrix: SparseLu<Complex64>,
    is_load: Vec<bool>,
}

impl LIndex {
    /// Prepares for any grid with these nodes and lines. Call [`Self::factor`] next.
    pub fn new(grid: &Grid) -> Self {
        let admittance = Admittance::new(grid);
        Self { matrix: SparseLu::new(admittance.pattern.clone()), admittance, is_load: Vec::new() }
    }

    /// Takes up the grid's circuits, shunts and generators.
    pub fn factor(&mut self, grid: &Grid) -> Result<(), Singular> {
        self.admittance.update(grid);
        let islands = grid.islands();
        let mut is_fed = vec![false; islands.count];
        grid.generators.iter().for_each(|generator| is_fed[islands.of_node[generator.node]] = true);
        self.is_load = islands.of_node.iter().map(|&island| is_fed[island]).collect();
        grid.generators.iter().for_each(|generator| self.is_load[generator.node] = false);
        for (node, &is_load) in self.is_load.iter().enumerate() {
            self.matrix.values[node] = if is_load { self.admittance.diagonal[node] } else { Complex64::ONE };
            for mutual in self.admittance.row(node) {
                self.matrix.values[mutual.slot as usize] = if is_load { mutual.y } else { Complex64::ZERO };
            }
        }
        self.matrix.factor()
    }

    /// Whether a node has an index: it has no generator, and one reaches it.
    pub fn is_load(&self, node: usize) -> bool {
        self.is_load[node]
    }

    /// The column of `F` for a generator node, by node. Only its load nodes' entries belong to `F`.
    pub fn column(&self, generator_node: usize) -> Vec<Complex64> {
        self.unloaded_voltages(|node| f64::from(node == generator_node).into())
    }

    /// The index of every node at these voltages; zero where it has none.
    pub fn by_node(&self, vm: &[f64], va: &[f64]) -> Vec<f64> {
        let voltage = |node: usize| Complex64::from_polar(vm[node], va[node]);
        let index = |(node, unloaded): (usize, Complex64)| match self.is_load[node] && vm[node] > 0.0 {
            true => (1.0 - unloaded / voltage(node)).norm(),
            false => 0.0,
        };
        self.unloaded_voltages(voltage).into_iter().enumerate().map(index).collect()
    }

    /// `E = F V_G`.
    fn unloaded_voltages(&self, voltage: impl Fn(usize) -> Complex64) -> Vec<Complex64> {
        let held = |(node, &is_load): (usize, &bool)| if is_load { Complex64::ZERO } else { voltage(node) };
        let mut voltages: Vec<_> = self.is_load.iter().enumerate().map(held).collect();
        self.matrix.solve(&mut voltages);
        voltages
    }
}
