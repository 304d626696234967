//! Which nodes are connected to which.

/// A partition of the nodes. Islands are numbered in the order of their first node.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Islands {
    /// The island of each node.
    pub of_node: Vec<usize>,
    pub count: usize,
}

impl Islands {
    /// The connected components of a graph, by union-find.
    pub fn of_graph(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut islands = Self::default();
        islands.regroup(nodes, edges);
        islands
    }

    /// The same in place, for loops that must not allocate.
    pub fn regroup(&mut self, nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) {
        fn root(parent: &mut [usize], mut node: usize) -> usize {
            while parent[node] != node {
                parent[node] = parent[parent[node]];
                node = parent[node];
            }
            node
        }
        let parent = &mut self.of_node;
        parent.clear();
        parent.extend(0..nodes);
        for (a, b) in edges {
            let (a, b) = (root(parent, a), root(parent, b));
            parent[a.max(b)] = a.min(b);
        }
        // A parent never comes after its child, so one pass can replace parents by labels.
        let mut count = 0;
        for node in 0..nodes {
            if parent[node] == node {
                parent[node] = count;
                count += 1;
            } else {
                parent[node] = parent[parent[node]];
            }
        }
        self.count = count;
    }

    pub fn members(&self, island: usize) -> impl Iterator<Item = usize> {
        (0..self.of_node.len()).filter(move |&node| self.of_node[node] == island)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn islands_are_numbered_by_first_node() {
        let islands = Islands::of_graph(6, [(5, 3), (3, 1), (4, 0)]);
        assert_eq!(islands, Islands { of_node: vec![0, 1, 2, 1, 0, 1], count: 3 });
        assert_eq!(islands.members(1).collect::<Vec<_>>(), [1, 3, 5]);
    }
}
