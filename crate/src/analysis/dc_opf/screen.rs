//! Whether a solved lossless state survives a contingency, by distribution factors and with no new solve.

use super::network::{Branch, FLOW_TOLERANCE};
use super::{State, angle_range};
use crate::analysis::Outage;
use crate::network::{Grid, Line};

/// An LODF's denominator below this means that the grid splits, or nearly.
const LEAST_DENOMINATOR: f64 = 1e-6;

impl State {
    /// From here on its branches have these `ratings` by line. It must not be solved again.
    pub(crate) fn rerate(&mut self, grid: &Grid, ratings: impl Fn(usize) -> f64) {
        for branch in &mut self.network.branches {
            let own = &grid.lines[branch.line];
            let line = if branch.is_tie() { own.over_tie_potentials() } else { *own };
            branch.range = angle_range(&Line { rating: ratings(branch.line), ..line }, None);
        }
    }

    /// Whether every line stays within its limits, at the same injections, when an outage opens some
    /// circuits between two nodes. With `z` the angles of a unit transfer between the nodes, and `f`
    /// and `b` the flow and susceptance lost,
    ///
    /// ```text
    /// angles' = angles + z f / (1 - b (z[from] - z[to]))
    /// ```
    pub fn withstands(&mut self, grid: &Grid, outage: Outage) -> bool {
        let Some(Line { from, to, .. }) = outage.first_line(grid).map(|line| grid.lines[line]) else {
            return false;
        };
        let (branches, angles, z) = (&self.network.branches, &self.angles, &mut self.by_node);
        let lost = |branch: &Branch| f64::from(outage.removes(grid, branch.line));
        let is_between = |b: &&Branch| [b.from, b.to] == [from, to] || [b.to, b.from] == [from, to];
        if let Some(listed) = outage.listed(grid)
            && (!listed.takes_only_circuits() || branches.iter().any(|b| !is_between(&b) && lost(b) > 0.0))
        {
            return false;
        }
        let (mut susceptance, mut flow) = (0.0, 0.0);
        for branch in branches.iter().filter(is_between) {
            // A lost tie changes which nodes are one, which no factor shows.
            if branch.is_tie() && lost(branch) > 0.0 {
                return false;
            }
            let part = lost(branch) * branch.susceptance;
            susceptance += part;
            flow += part * branch.angle(angles) * if branch.from == from { 1.0 } else { -1.0 };
        }
        self.network.transfer(from, to, z);
        let denominator = 1.0 - susceptance * (z[from] - z[to]);
        let sent = flow / denominator;
        denominator.abs() > LEAST_DENOMINATOR
            && branches.iter().all(|b| {
                b.excess(b.angle(angles) + sent * b.across(z)) <= FLOW_TOLERANCE || lost(b) == b.circuits
            })
    }

    /// Whether every line stays within its limits once these `changes`, which add up to nothing in each
    /// island, are made to the nodes' injections.
    pub(crate) fn withstands_changes(&mut self, changes: impl Iterator<Item = (usize, f64)>) -> bool {
        self.by_node.clear();
        self.by_node.resize(self.network.islands.of_node.len(), 0.0);
        changes.for_each(|(node, change)| self.by_node[node] += change);
        self.network.solve(&mut self.by_node);
        let keeps = |b: &Branch| b.excess(b.angle(&self.angles) + b.across(&self.by_node)) <= FLOW_TOLERANCE;
        self.network.branches.iter().all(keeps)
    }
}
