//! A grid in the middle of a cascade.

use crate::network::{Grid, Islands};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Losses are counted in steps of about a watt. A power of two keeps their sums exact, so that no
/// total depends on the order of the triggers or on how they are shared out.
const STEPS_PER_MW: f64 = (1 << 20) as f64;

/// Why load was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum LossCause {
    /// The intact grid could not serve it.
    BeforeTrigger,
    /// Its island has no generation.
    Isolation,
    /// Its island's units are too small.
    Shortage,
    /// Its island's units cannot rise far or fast enough.
    UnderFrequency,
    UnderVoltage,
    /// The flow had no solution.
    Collapse,
    /// The operator shed it to relieve overloads.
    Operator,
}

impl LossCause {
    pub const ALL: [Self; 7] = [
        Self::BeforeTrigger,
        Self::Isolation,
        Self::Shortage,
        Self::UnderFrequency,
        Self::UnderVoltage,
        Self::Collapse,
        Self::Operator,
    ];
}

/// All that a cascade changes, in per unit.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// By line: circuits still closed, and the size of the flow in each.
    pub circuits: Vec<u32>,
    pub flow: Vec<f64>,
    /// By node: the share of its demand that is served. What is shed stays shed.
    pub served: Vec<f64>,
    /// By node. Zero where it is dark.
    pub vm: Vec<f64>,
    pub va: Vec<f64>,
    /// By generator.
    pub pg: Vec<f64>,
    pub qg: Vec<f64>,
    pub v_set: Vec<f64>,
    /// By generator: whether protection has taken it off.
    pub stopped: Vec<bool>,
    /// By [`LossCause`].
    pub lost: [f64; LossCause::ALL.len()],
}

impl State {
    /// The grid as it is given, each unit held to its Pmax, with nothing solved yet.
    pub(super) fn new(grid: &Grid) -> Self {
        Self {
            circuits: grid.lines.iter().map(|line| line.circuits).collect(),
            flow: vec![0.0; grid.lines.len()],
            served: vec![1.0; grid.nodes.len()],
            vm: vec![1.0; grid.nodes.len()],
            va: vec![0.0; grid.nodes.len()],
            pg: grid.generators.iter().map(|generator| generator.p.min(generator.pmax)).collect(),
            qg: grid.generators.iter().map(|generator| generator.q).collect(),
            v_set: grid.generators.iter().map(|generator| generator.v_set).collect(),
            stopped: vec![false; grid.generators.len()],
            lost: Default::default(),
        }
    }

    pub fn islands(&self, grid: &Grid) -> Islands {
        let closed = grid.lines.iter().zip(&self.circuits).filter(|&(_, &circuits)| circuits > 0);
        Islands::of_graph(grid.nodes.len(), closed.map(|(line, _)| (line.from, line.to)))
    }

    /// The active demand still served at a node.
    pub fn load(&self, grid: &Grid, node: usize) -> f64 {
        grid.nodes[node].pd * self.served[node]
    }

    /// All load lost so far.
    pub fn shed_mw(&self, grid: &Grid) -> f64 {
        megawatts(grid, self.lost.iter().sum())
    }

    pub fn lost_mw(&self, grid: &Grid, cause: LossCause) -> f64 {
        megawatts(grid, self.lost[cause as usize])
    }

    /// Books lost load. Cutting negative demand is a loss of generation, and gives nothing back.
    pub(super) fn lose(&mut self, amount: f64, cause: LossCause) {
        self.lost[cause as usize] += amount.max(0.0);
    }
}

fn megawatts(grid: &Grid, per_unit: f64) -> f64 {
    (per_unit * grid.base_mva * STEPS_PER_MW).round() / STEPS_PER_MW
}
