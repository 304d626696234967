//! How far apart the things that may be built are.

use crate::planning::{Item, Model};
use std::collections::VecDeque;

/// Where the items stand on the graph of all corridors.
pub(super) struct Places {
    neighbours: Vec<Vec<usize>>,
    /// By item: its two nodes, or its one node twice.
    ends: Vec<[usize; 2]>,
}

impl Places {
    pub fn new(model: &Model) -> Self {
        let grid = model.grid();
        let mut neighbours = vec![Vec::new(); grid.nodes.len()];
        for line in grid.lines.iter().filter(|line| line.usable) {
            neighbours[line.from].push(line.to);
            neighbours[line.to].push(line.from);
        }
        let ends = model.space.items.iter().map(|item| match *item {
            Item::Circuit { line } | Item::Compensation { line } => {
                [grid.lines[line].from, grid.lines[line].to]
            }
            Item::Storage { node } | Item::Unit { node, .. } => [node; 2],
        });
        Self { neighbours, ends: ends.collect() }
    }

    /// By item: the mean number of corridors from its ends to another item's.
    pub fn hops_from(&self, item: usize) -> Vec<f64> {
        let far = self.neighbours.len() as f64;
        let (mut hops, mut queue) = (vec![far; self.neighbours.len()], VecDeque::from(self.ends[item]));
        queue.iter().for_each(|&node| hops[node] = 0.0);
        while let Some(node) = queue.pop_front() {
            for &next in &self.neighbours[node] {
                if hops[next] == far {
                    hops[next] = hops[node] + 1.0;
                    queue.push_back(next);
                }
            }
        }
        self.ends.iter().map(|&[a, b]| (hops[a] + hops[b]) / 2.0).collect()
    }
}
