//! Which nodes are fed, and what a power flow holds at each.

use crate::analysis::OperatingPoint;
use crate::network::{BranchFlow, BusKind, GeneratorKind, Grid, Islands, TieGroups};

/// What a power flow holds at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Nothing in its island can make active power. Its load goes unserved.
    Dark,
    /// Active and reactive power.
    Load,
    /// Active power and voltage magnitude.
    Voltage,
    /// Voltage magnitude and angle. It covers its island's imbalance.
    Reference,
}

/// The islands of a grid, and the reference of each.
///
/// A slack bus with a generator is a reference. An island without one takes the bus of its
/// generator of most capacity, the first if several tie, and a link's end only for want of any other.
#[derive(Clone, Debug, Default)]
pub struct Supply {
    pub islands: Islands,
    /// By node.
    pub roles: Vec<Role>,
    /// By island: its first reference node. None if it is dark.
    pub references: Vec<Option<usize>>,
    /// By node: its generator of most capacity, which covers the imbalance at a reference.
    pub leaders: Vec<Option<usize>>,
}

impl Supply {
    pub fn update(&mut self, grid: &Grid) {
        let closed = grid.lines.iter().filter(|line| line.is_closed());
        self.islands.regroup(grid.nodes.len(), closed.map(|line| (line.from, line.to)));
        let rank = |index: usize| {
            let generator = &grid.generators[index];
            (generator.pmax > 0.0, generator.kind != GeneratorKind::Converter, generator.pmax)
        };
        self.leaders.clear();
        self.leaders.resize(grid.nodes.len(), None);
        for (index, generator) in grid.generators.iter().enumerate() {
            let leader = &mut self.leaders[generator.node];
            if leader.is_none_or(|leader| rank(index) > rank(leader)) {
                *leader = Some(index);
            }
        }

        self.references.clear();
        self.references.resize(self.islands.count, None);
        let is_slack = |node: usize| grid.nodes[node].kind == BusKind::Slack;
        for (node, leader) in self.leaders.iter().enumerate() {
            let Some(leader) = *leader else { continue };
            let reference = &mut self.references[self.islands.of_node[node]];
            let better = match *reference {
                None => is_slack(node) || grid.generators[leader].pmax > 0.0,
                Some(best) if is_slack(best) => false,
                Some(best) => is_slack(node) || Some(rank(leader)) > self.leaders[best].map(rank),
            };
            if better {
                *reference = Some(node);
            }
        }

        self.roles.clear();
        self.roles.extend(grid.nodes.iter().enumerate().map(|(index, node)| {
            match (self.references[self.islands.of_node[index]], self.leaders[index], node.kind) {
                (None, ..) => Role::Dark,
                (_, None, _) => Role::Load,
                (Some(reference), ..) if reference == index => Role::Reference,
                (.., BusKind::Slack) => Role::Reference,
                (.., BusKind::Voltage) => Role::Voltage,
                _ => Role::Load,
            }
        }));
    }

    /// Turns the supply of a merged grid into that of `grid` itself. Tied nodes share a role.
    pub(super) fn spread(&mut self, groups: &TieGroups, grid: &Grid) {
        let merged = std::mem::replace(&mut self.islands, grid.islands());
        let mut references = vec![None; self.islands.count];
        for (&island, &root) in self.islands.of_node.iter().zip(&groups.root) {
            references[island] = self.references[merged.of_node[root]];
        }
        self.references = references;
        groups.spread(&mut self.roles);
    }

    /// The reference of a node's island.
    pub fn reference_of(&self, node: usize) -> Option<usize> {
        self.references[self.islands.of_node[node]]
    }

    /// Completes a point: dark islands go dead, and each reference makes up `imbalance(node)`.
    pub(super) fn settle(&self, grid: &Grid, point: &mut OperatingPoint, imbalance: impl Fn(usize) -> f64) {
        for (node, &role) in self.roles.iter().enumerate() {
            match (role, self.leaders[node]) {
                (Role::Dark, _) => (point.vm[node], point.shed[node]) = (0.0, grid.nodes[node].pd.max(0.0)),
                (Role::Reference, Some(leader)) => point.pg[leader] += imbalance(node),
                _ => {}
            }
        }
        let is_dark = |node: usize| self.roles[node] == Role::Dark;
        for (index, _) in grid.generators.iter().enumerate().filter(|(_, unit)| is_dark(unit.node)) {
            (point.pg[index], point.qg[index]) = (0.0, 0.0);
        }
        for (flow, _) in point.flows.iter_mut().zip(&grid.lines).filter(|(_, line)| is_dark(line.from)) {
            *flow = BranchFlow::default();
        }
    }
}
