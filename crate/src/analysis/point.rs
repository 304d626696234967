//! A solved state of a grid, in per unit.

use crate::network::{BranchFlow, Generator, Grid};
use num_complex::Complex64;

/// Voltages, outputs and flows, indexed like the nodes, generators and lines of its grid.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OperatingPoint {
    /// Zero at a node that no generator reaches.
    pub vm: Vec<f64>,
    pub va: Vec<f64>,
    pub pg: Vec<f64>,
    pub qg: Vec<f64>,
    /// Active demand left unserved at each node.
    pub shed: Vec<f64>,
    /// For one circuit. Zero on an open line.
    pub flows: Vec<BranchFlow>,
}

impl OperatingPoint {
    /// A point with these voltages and their flows. Outputs start at the grid's own, shedding at zero.
    pub fn ac(grid: &Grid, vm: Vec<f64>, va: Vec<f64>) -> Self {
        let voltage: Vec<_> = vm.iter().zip(&va).map(|(&vm, &va)| Complex64::from_polar(vm, va)).collect();
        let flows = grid.lines.iter().map(|line| match line.is_closed() {
            true => line.ac_flow(voltage[line.from], voltage[line.to]),
            false => BranchFlow::default(),
        });
        let qg = grid.generators.iter().map(Generator::scheduled_q).collect();
        Self { flows: flows.collect(), qg, ..Self::unloaded(grid, vm, va) }
    }

    /// The same under DC physics, with every voltage at 1 p.u.
    pub fn dc(grid: &Grid, va: Vec<f64>) -> Self {
        let flows = grid.lines.iter().map(|line| match line.is_closed() {
            true => BranchFlow::lossless(line.dc_flow(va[line.from], va[line.to])),
            false => BranchFlow::default(),
        });
        Self { flows: flows.collect(), ..Self::unloaded(grid, vec![1.0; grid.nodes.len()], va) }
    }

    fn unloaded(grid: &Grid, vm: Vec<f64>, va: Vec<f64>) -> Self {
        Self {
            vm,
            va,
            pg: grid.generators.iter().map(|generator| generator.p).collect(),
            qg: vec![0.0; grid.generators.len()],
            shed: vec![0.0; grid.nodes.len()],
            flows: Vec::new(),
        }
    }
}
