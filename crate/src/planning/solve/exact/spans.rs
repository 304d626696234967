//! How far apart the angles at the ends of an open line can be: its big-M.

use crate::network::Islands;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A line, and the largest difference of angle between its ends while it is closed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub ends: [usize; 2],
    pub most: f64,
    /// Whether it is closed in this state whatever is built.
    pub certain: bool,
}

pub(super) struct Spans {
    /// By node: the certain lines.
    neighbours: Vec<Vec<(usize, f64)>>,
    islands: Islands,
    distances: FxHashMap<usize, Vec<f64>>,
    across_islands: f64,
}

impl Spans {
    pub fn new(nodes: usize, spans: &[Span]) -> Self {
        let certain = || spans.iter().filter(|span| span.certain);
        let mut neighbours = vec![Vec::new(); nodes];
        for &Span { ends: [from, to], most, .. } in certain() {
            neighbours[from].push((to, most));
            neighbours[to].push((from, most));
        }
        let islands = Islands::of_graph(nodes, certain().map(|span| span.ends.into()));
        let mut own = Self { neighbours, islands, distances: FxHashMap::default(), across_islands: 0.0 };
        own.across_islands = own.longest_route(spans);
        own
    }

    /// Within an island of certain lines, the shortest path of spans. Between two, the longest route.
    pub fn between(&mut self, [from, to]: [usize; 2]) -> f64 {
        if self.islands.of_node[from] == self.islands.of_node[to] {
            self.distance(from, to)
        } else {
            self.across_islands
        }
    }

    /// Whatever a plan leaves apart may be turned until some open line joins it at no angle. Any two
    /// ends then have a route that crosses each island once, by one line between each and the next.
    fn longest_route(&mut self, spans: &[Span]) -> f64 {
        let mut gates = vec![Vec::new(); self.islands.count];
        let mut crossings: FxHashMap<[usize; 2], f64> = FxHashMap::default();
        for span in spans {
            let [a, b] = span.ends.map(|node| self.islands.of_node[node]);
            if a != b {
                gates[a].push(span.ends[0]);
                gates[b].push(span.ends[1]);
                let widest = crossings.entry([a.min(b), a.max(b)]).or_default();
                *widest = widest.max(span.most);
            }
        }
        let mut crossings: Vec<f64> = crossings.into_values().collect();
        crossings.sort_by(|a, b| b.total_cmp(a));
        let mut route: f64 = crossings.iter().take(self.islands.count.saturating_sub(1)).sum();
        for gates in gates {
            let pairs = gates.iter().flat_map(|&a| gates.iter().map(move |&b| (a, b))).filter(|(a, b)| a < b);
            route += pairs.map(|(a, b)| self.distance(a, b)).fold(0.0, f64::max);
        }
        route
    }

    /// By Dijkstra's method. Positive floats are ordered like their bits.
    fn distance(&mut self, from: usize, to: usize) -> f64 {
        let distances = self.distances.entry(from).or_insert_with(|| {
            let mut distances = vec![f64::INFINITY; self.neighbours.len()];
            let mut frontier = BinaryHeap::from([Reverse((0, from))]);
            while let Some(Reverse((bits, node))) = frontier.pop() {
                let distance = f64::from_bits(bits);
                if distance < distances[node] {
                    distances[node] = distance;
                    let onward = self.neighbours[node].iter();
                    frontier.extend(onward.map(|&(next, span)| Reverse(((distance + span).to_bits(), next))));
                }
            }
            distances
        });
        distances[to]
    }
}
