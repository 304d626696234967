//! Which nodes are connected to which.

/// A partition of the nodes. Islands are numbered in the order of their first node.
#[derive(Clone, Debug, PartialEq)]
pub struct Islands {
    /// The island of each node.
    pub of_node: Vec<usize>,
    pub count: usize,
}

impl Islands {
    /// The connected components of a graph, by union-find.
    pub fn of_graph(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        fn root(parent: &mut [usize], mut node: usize) -> usize {
            while parent[node] != node {
                parent[node] = parent[parent[node]];
                node = parent[node];
            }
            node
        }
        let mut parent: Vec<usize> = (0..nodes).collect();
        for (a, b) in edges {
            let (a, b) = (root(&mut parent, a), root(&mut parent, b));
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
        Self { of_node: parent, count }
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
