//! Nodes that closed ties hold at one voltage.

use super::{BusKind, Grid, Islands, Line, Node};

/// The groups of nodes that closed ties join. A node without one is a group of its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TieGroups {
    /// By node: the first node of its group.
    pub root: Vec<usize>,
}

impl Grid {
    /// Whether any state of this grid may have a closed tie.
    pub(crate) fn has_ties(&self) -> bool {
        self.lines.iter().any(|line| line.usable && line.is_tie())
    }

    /// The ties that have a circuit in service, each with its index.
    pub(crate) fn closed_ties(&self) -> impl Iterator<Item = (usize, &Line)> {
        self.lines.iter().enumerate().filter(|(_, line)| line.is_tie() && line.is_closed())
    }
}

impl TieGroups {
    pub fn of(grid: &Grid) -> Self {
        let ends = grid.closed_ties().map(|(_, tie)| (tie.from, tie.to));
        let (groups, mut firsts) = (Islands::of_graph(grid.nodes.len(), ends), Vec::new());
        for (node, &group) in groups.of_node.iter().enumerate() {
            if group == firsts.len() {
                firsts.push(node);
            }
        }
        Self { root: groups.of_node.iter().map(|&group| firsts[group]).collect() }
    }

    /// The nodes that are not the first of their group, each with that first node.
    pub fn members(&self) -> impl Iterator<Item = (usize, usize)> {
        self.root.iter().copied().enumerate().filter(|(node, root)| node != root)
    }

    /// The grid without its ties, and with all that a group has at its first node. Every index keeps
    /// its meaning: the other nodes stay, with nothing on them.
    pub fn merge(&self, grid: &Grid) -> Grid {
        let mut merged = grid.clone();
        for (member, root) in self.members() {
            let (own, whole) = (grid.nodes[member], &mut merged.nodes[root]);
            (whole.pd, whole.qd) = (whole.pd + own.pd, whole.qd + own.qd);
            (whole.gs, whole.bs) = (whole.gs + own.gs, whole.bs + own.bs);
            whole.circuit_gs += own.circuit_gs;
            if own.kind > whole.kind {
                (whole.kind, whole.vm, whole.va) = (own.kind, own.vm, own.va);
            }
            let [pd, qd, gs, circuit_gs, bs] = [0.0; 5];
            merged.nodes[member] = Node { kind: BusKind::Load, pd, qd, gs, circuit_gs, bs, ..own };
        }
        for line in &mut merged.lines {
            (line.from, line.to) = (self.root[line.from], self.root[line.to]);
            if line.is_tie() {
                let ([from, to], node) = (line.tie_shunts(), &mut merged.nodes[line.from]);
                let shunt = (from + to) * f64::from(line.circuits);
                (node.circuit_gs, node.bs) = (node.circuit_gs - shunt.re, node.bs + shunt.im);
                (line.circuits, line.usable) = (0, false);
            }
        }
        for generator in &mut merged.generators {
            generator.node = self.root[generator.node];
            generator.regulates = generator.regulates.map(|node| self.root[node]);
        }
        merged
    }

    /// Gives each node the value of its group's first.
    pub fn spread<T: Copy>(&self, by_node: &mut [T]) {
        self.members().for_each(|(member, root)| by_node[member] = by_node[root]);
    }

    /// Adds each node's value to that of its group's first.
    pub fn gather<T: Copy + std::ops::Add<Output = T>>(&self, by_node: &mut [T]) {
        self.members().for_each(|(member, root)| by_node[root] = by_node[root] + by_node[member]);
    }
}
