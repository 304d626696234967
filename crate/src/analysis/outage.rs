//! The outages that a grid must survive, and what each takes out of it.

use crate::network::{Contingency, Grid, Islands};
use crate::study::Security;
use std::cmp::Reverse;

/// A loss of elements. It keeps its meaning from one plan to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Outage {
    /// One circuit of the line.
    Circuit(usize),
    /// Every circuit between the line's two nodes, whichever line it belongs to.
    Corridor(usize),
    /// One of the grid's listed [`Contingency`]s.
    Listed(usize),
}

impl Outage {
    /// All outages of a grid, in rising order: those of a security level, then those that it lists.
    pub fn all(grid: &Grid, security: Security) -> Vec<Self> {
        let table = &grid.contingencies;
        let closed =
            (0..grid.lines.len()).filter(|&line| grid.lines[line].is_closed() && table.fails_alone(line));
        let mut outages: Vec<Self> = match security {
            Security::None => Vec::new(),
            Security::Circuit => closed.map(Self::Circuit).collect(),
            Security::Corridor => {
                let mut seen = rustc_hash::FxHashSet::default();
                closed.filter(|&line| seen.insert(ends(grid, line))).map(Self::Corridor).collect()
            }
        };
        let first = if security == Security::None { table.transformers } else { 0 };
        outages.extend((first..table.listed.len()).map(Self::Listed).filter(|own| own.happens_in(grid)));
        outages
    }

    /// The line that names it, or the first that a listed one takes circuits from.
    pub(crate) fn first_line(self, grid: &Grid) -> Option<usize> {
        match self {
            Self::Circuit(line) | Self::Corridor(line) => Some(line),
            Self::Listed(_) => (0..grid.lines.len()).find(|&line| self.removes(grid, line) > 0),
        }
    }

    /// A number that no other outage of the grid has at the same security level.
    pub(crate) fn number(self, grid: &Grid) -> usize {
        match self {
            Self::Circuit(line) | Self::Corridor(line) => line,
            Self::Listed(index) => grid.lines.len() + index,
        }
    }

    pub(crate) fn listed(self, grid: &Grid) -> Option<&Contingency> {
        if let Self::Listed(index) = self { Some(&grid.contingencies.listed[index]) } else { None }
    }

    /// Whether a security level has it, and not a study's further contingencies.
    pub(crate) fn is_of_level(self, grid: &Grid) -> bool {
        !matches!(self, Self::Listed(index) if index >= grid.contingencies.transformers)
    }

    /// Whether it takes anything out of a grid.
    pub(crate) fn happens_in(self, grid: &Grid) -> bool {
        match self.listed(grid) {
            Some(listed) => listed.elements.iter().any(|element| element.stands_in(grid)),
            None => (0..grid.lines.len()).any(|line| self.removes(grid, line) > 0),
        }
    }

    /// The most circuits that it takes from a line, however many stand.
    #[inline]
    pub(crate) fn takes(self, grid: &Grid, line: usize) -> u32 {
        match self {
            Self::Circuit(own) => u32::from(own == line),
            Self::Corridor(own)
                if ends(grid, own) == ends(grid, line) && grid.contingencies.fails_alone(line) =>
            {
                u32::MAX
            }
            Self::Corridor(_) => 0,
            Self::Listed(index) => {
                let elements = grid.contingencies.listed[index].elements.iter();
                elements.map(|element| element.takes(grid, line)).max().unwrap_or(0)
            }
        }
    }

    /// How many circuits of `line` this outage takes out of `grid`.
    #[inline]
    pub fn removes(self, grid: &Grid, line: usize) -> u32 {
        self.takes(grid, line).min(grid.lines[line].circuits)
    }

    /// Whether a circuit added to `line` would be lost with the rest.
    pub fn bars(self, grid: &Grid, line: usize) -> bool {
        self.takes(grid, line) == u32::MAX
    }

    pub fn apply(self, grid: &mut Grid) {
        for line in 0..grid.lines.len() {
            grid.lines[line].circuits -= self.removes(grid, line);
        }
        if let Self::Listed(index) = self {
            grid.contingencies.clone().listed[index].stop_injections(grid);
        }
    }

    /// Makes a `state` this outage's state of the `intact` grid. It `is_stale` if more than its lines may differ
    /// from that grid's, and so it is afterwards if this returns true.
    pub(crate) fn replace(self, is_stale: bool, intact: &Grid, state: &mut Grid) -> bool {
        if is_stale {
            state.clone_from(intact);
        } else {
            state.lines.copy_from_slice(&intact.lines);
        }
        self.apply(state);
        matches!(self, Self::Listed(_))
    }

    /// The islands that it leaves of an intact grid.
    pub(crate) fn islands(self, grid: &Grid) -> Islands {
        let closed =
            grid.lines.iter().enumerate().filter(|&(index, line)| line.circuits > self.removes(grid, index));
        Islands::of_graph(grid.nodes.len(), closed.map(|(_, line)| (line.from, line.to)))
    }

    /// In rising order: the nodes of an intact grid that are lost, or parted from the largest piece of their
    /// island. On a tie, the piece that remains is that of the first lost circuit's `from` end.
    pub(crate) fn cuts_off(self, grid: &Grid) -> Vec<usize> {
        let lost: Vec<usize> = self.listed(grid).into_iter().flat_map(Contingency::lost_nodes).collect();
        let Some(first) = (0..grid.lines.len()).find(|&line| self.removes(grid, line) > 0) else {
            return (0..grid.nodes.len()).filter(|node| lost.contains(node)).collect();
        };
        let (before, after) = (grid.islands(), self.islands(grid));
        let mut sizes = vec![0; after.count];
        after.of_node.iter().for_each(|&piece| sizes[piece] += 1);
        lost.iter().for_each(|&node| sizes[after.of_node[node]] = 0);
        let favoured = after.of_node[grid.lines[first].from];
        let rank = |piece: usize| (sizes[piece], piece == favoured, Reverse(piece));
        let mut remaining = vec![None; before.count];
        for (&island, &piece) in
            before.of_node.iter().zip(&after.of_node).filter(|&(_, &piece)| sizes[piece] > 0)
        {
            remaining[island] = remaining[island].max(Some(rank(piece)));
        }
        (0..grid.nodes.len())
            .filter(|&node| remaining[before.of_node[node]] != Some(rank(after.of_node[node])))
            .collect()
    }
}

fn ends(grid: &Grid, line: usize) -> (usize, usize) {
    let line = &grid.lines[line];
    (line.from.min(line.to), line.from.max(line.to))
}
