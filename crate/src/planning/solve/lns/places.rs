//! How far apart the things that may be built are.

use crate::planning::problem::Model;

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
        let ends = model.space.candidates.iter().map(|candidate| candidate.place.ends(grid));
        Self { neighbours, ends: ends.collect() }
    }

    /// By item: the mean number of corridors from its ends to another item's.
    pub fn hops_from(&self, item: usize) -> Vec<f64> {
        let (_, hops) = self.spread(self.ends[item], usize::MAX);
        self.ends.iter().map(|&[a, b]| (hops[a] + hops[b]) / 2.0).collect()
    }

    pub fn ends(&self, item: usize) -> [usize; 2] {
        self.ends[item]
    }

    /// Up to `most` nodes, nearest to the two ends first.
    pub fn nearest_nodes(&self, ends: [usize; 2], most: usize) -> Vec<usize> {
        self.spread(ends, most).0
    }

    pub fn is_among(&self, item: usize, nodes: &[usize]) -> bool {
        self.ends[item].iter().all(|end| nodes.contains(end))
    }

    /// The first `most` nodes that a breadth-first search reaches, and by node the corridors on the way.
    fn spread(&self, ends: [usize; 2], most: usize) -> (Vec<usize>, Vec<f64>) {
        let far = self.neighbours.len() as f64;
        let (mut hops, mut reached) = (vec![far; self.neighbours.len()], ends.to_vec());
        reached.dedup();
        reached.iter().for_each(|&node| hops[node] = 0.0);
        let mut done = 0;
        while let Some(&node) = reached.get(done).filter(|_| reached.len() < most) {
            done += 1;
            for &next in &self.neighbours[node] {
                if hops[next] == far {
                    hops[next] = hops[node] + 1.0;
                    reached.push(next);
                }
            }
        }
        reached.truncate(most);
        (reached, hops)
    }
}
