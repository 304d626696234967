//! A solved state in the user's units, in the one shape that the diagram draws.

use super::OperatingPoint;
use crate::network::{BusId, GeneratorKind, Grid};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Columns that follow the network's buses, its corridors, and the generators in service.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct Snapshot {
    /// By bus. Zero where a bus is dark.
    pub vm_pu: Vec<f64>,
    pub va_deg: Vec<f64>,
    /// By bus, before shedding.
    pub demand_mw: Vec<f64>,
    pub shed_mw: Vec<f64>,
    /// By corridor: circuits in service.
    pub circuits: Vec<u32>,
    /// By corridor: power into all its circuits at the `from` end.
    pub flow_mw: Vec<f64>,
    pub loss_mw: Vec<f64>,
    /// By corridor: flow over rating. Zero where there is no rating.
    pub loading: Vec<f64>,
    /// By generator: the network's units in service, its links' ends, then what the plan adds.
    pub generator_bus: Vec<BusId>,
    pub generator_kind: Vec<GeneratorKind>,
    pub generator_mw: Vec<f64>,
    pub generator_mvar: Vec<f64>,
}

impl Snapshot {
    pub fn new(grid: &Grid, point: &OperatingPoint) -> Self {
        let base = grid.base_mva;
        let by_bus = |value: &dyn Fn(usize) -> f64| -> Vec<f64> {
            grid.node_of_bus.iter().map(|node| node.map_or(0.0, value)).collect()
        };
        let flows = || grid.lines.iter().zip(&point.flows);
        Self {
            vm_pu: by_bus(&|node| point.vm[node]),
            va_deg: by_bus(&|node| point.va[node].to_degrees()),
            demand_mw: by_bus(&|node| grid.nodes[node].pd * base),
            shed_mw: by_bus(&|node| point.shed[node] * base),
            circuits: grid.lines.iter().map(|line| line.circuits).collect(),
            flow_mw: flows().map(|(line, flow)| flow.from.re * f64::from(line.circuits) * base).collect(),
            loss_mw: flows().map(|(line, flow)| flow.loss() * f64::from(line.circuits) * base).collect(),
            loading: flows().map(|(line, flow)| flow.magnitude() / line.rating).collect(),
            generator_bus: grid.generators.iter().map(|generator| grid.nodes[generator.node].bus).collect(),
            generator_kind: grid.generators.iter().map(|generator| generator.kind).collect(),
            generator_mw: point.pg.iter().map(|p| p * base).collect(),
            generator_mvar: point.qg.iter().map(|q| q * base).collect(),
        }
    }

    /// Gives a grid this state's outputs and voltages as its set points.
    pub fn impose(&self, grid: &mut Grid) {
        for (node, (&vm, va)) in grid.node_of_bus.iter().zip(self.vm_pu.iter().zip(&self.va_deg)) {
            if let Some(node) = node.filter(|_| vm > 0.0) {
                (grid.nodes[node].vm, grid.nodes[node].va) = (vm, va.to_radians());
            }
        }
        let outputs = self.generator_mw.iter().zip(&self.generator_mvar);
        for (generator, (mw, mvar)) in grid.generators.iter_mut().zip(outputs) {
            (generator.p, generator.q) = (mw / grid.base_mva, mvar / grid.base_mva);
            // A DC state has no voltages, and repeats each unit's own set point. Any other holds the unit's bus.
            let v_set = grid.nodes[generator.node].vm;
            generator.regulates = generator.regulates.filter(|_| v_set == generator.v_set && *mvar == 0.0);
            generator.v_set = v_set;
        }
    }
}
