//! Shortest paths over a weighted graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// By node: its neighbours, and the length to each. No length is negative.
#[derive(Clone, Debug)]
pub struct Graph(pub Vec<Vec<(usize, f64)>>);

impl Graph {
    pub fn new(nodes: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        let mut neighbours = vec![Vec::new(); nodes];
        for (a, b, length) in edges {
            neighbours[a].push((b, length));
            neighbours[b].push((a, length));
        }
        Self(neighbours)
    }

    /// Dijkstra's distances from one node. Infinite where there is no path.
    pub fn distances(&self, source: usize) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.0.len()];
        distances[source] = 0.0;
        // Floats that are not negative have the same order as their bits.
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((bits, node))) = queue.pop() {
            let here = f64::from_bits(bits);
            if here > distances[node] {
                continue;
            }
            for &(next, length) in &self.0[node] {
                if here + length < distances[next] {
                    distances[next] = here + length;
                    queue.push(Reverse((distances[next].to_bits(), next)));
                }
            }
        }
        distances
    }
}
