//! What stops when it is cut off from every unit.

use super::{BusKind, Generator, GeneratorKind, Grid};
use std::borrow::Cow;

/// What sets the direction of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outputs {
    /// A power flow's set points. A unit at a slack bus is then a source whatever its Pmax.
    Given,
    /// A dispatch, within the limits.
    Free,
}

impl Grid {
    /// Whether anything stops when it is unfed: a link, a negative load or a shunt's conductance.
    pub(crate) fn has_dependent_injections(&self) -> bool {
        !self.links.is_empty() || self.nodes.iter().any(|node| node.pd < 0.0 || node.gs != 0.0)
    }

    /// By node: whether its island has a unit, or a link that can bring power from such an island.
    pub(crate) fn fed_nodes(&self, outputs: Outputs) -> Vec<bool> {
        let islands = self.islands();
        let island = |generator: &Generator| islands.of_node[generator.node];
        let mut is_fed = vec![false; islands.count];
        for unit in self.generators.iter().filter(|unit| unit.kind != GeneratorKind::Converter) {
            let is_slack = outputs == Outputs::Given && self.nodes[unit.node].kind == BusKind::Slack;
            is_fed[island(unit)] |= unit.pmax > 0.0 || is_slack;
        }
        let routes = self.links.iter().flat_map(|link| {
            let (from, to) = (&self.generators[link.sending], &self.generators[link.receiving]);
            // Output at the `from` end is negative when the link runs forwards.
            let (forwards, backwards) = match outputs {
                Outputs::Given => (from.p <= 0.0, from.p >= 0.0),
                Outputs::Free => (from.pmin < 0.0, from.pmax > 0.0),
            };
            [forwards.then_some([from, to]), backwards.then_some([to, from])]
        });
        let routes: Vec<[usize; 2]> = routes.flatten().map(|ends| ends.map(island)).collect();
        while let Some(&[_, to]) = routes.iter().find(|&&[from, to]| is_fed[from] && !is_fed[to]) {
            is_fed[to] = true;
        }
        islands.of_node.iter().map(|&island| is_fed[island]).collect()
    }

    /// The grid once its unfed nodes are dead: their negative loads trip, their shunts draw nothing and
    /// their links stop, whatever a link's minimum. Their demand stays, to be counted as unserved.
    pub(crate) fn with_unfed_stopped(&self, outputs: Outputs) -> Cow<'_, Self> {
        let is_fed = self.fed_nodes(outputs);
        if !is_fed.contains(&false) {
            return Cow::Borrowed(self);
        }
        let mut grid = self.clone();
        for (node, _) in grid.nodes.iter_mut().zip(&is_fed).filter(|(_, is_fed)| !**is_fed) {
            (node.pd, node.gs, node.circuit_gs) = (node.pd.max(0.0), 0.0, 0.0);
        }
        let ends = self.links.iter().map(|link| [link.sending, link.receiving]);
        let stopped: Vec<usize> = ends
            .filter(|ends| ends.iter().any(|&end| !is_fed[self.generators[end].node]))
            .flatten()
            .collect();
        stopped.iter().for_each(|&end| grid.keep_of_generator(end, 0.0));
        grid.release_nodes_of(&stopped);
        Cow::Owned(grid)
    }
}
