//! The outages that a security level asks a grid to survive.

use crate::network::Grid;
use crate::study::Security;

/// A loss of circuits, named by a line. It keeps its meaning from one plan to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Outage {
    /// One circuit of the line.
    Circuit(usize),
    /// Every circuit between the line's two nodes, whichever line it belongs to.
    Corridor(usize),
}

impl Outage {
    /// All outages of a grid at a security level, in the order of its lines.
    pub fn all(grid: &Grid, security: Security) -> Vec<Self> {
        let closed = (0..grid.lines.len()).filter(|&line| grid.lines[line].is_closed());
        match security {
            Security::None => Vec::new(),
            Security::Circuit => closed.map(Self::Circuit).collect(),
            Security::Corridor => {
                let mut seen = rustc_hash::FxHashSet::default();
                closed.filter(|&line| seen.insert(ends(grid, line))).map(Self::Corridor).collect()
            }
        }
    }

    pub fn line(self) -> usize {
        let (Self::Circuit(line) | Self::Corridor(line)) = self;
        line
    }

    /// How many circuits of `line` this outage takes out of `grid`.
    pub fn removes(self, grid: &Grid, line: usize) -> u32 {
        match self {
            Self::Circuit(own) if own == line => grid.lines[line].circuits.min(1),
            Self::Corridor(own) if ends(grid, own) == ends(grid, line) => grid.lines[line].circuits,
            _ => 0,
        }
    }

    /// Whether a circuit added to `line` would be lost with the rest.
    pub fn bars(self, grid: &Grid, line: usize) -> bool {
        matches!(self, Self::Corridor(own) if ends(grid, own) == ends(grid, line))
    }

    pub fn apply(self, grid: &mut Grid) {
        for line in 0..grid.lines.len() {
            grid.lines[line].circuits -= self.removes(grid, line);
        }
    }
}

fn ends(grid: &Grid, line: usize) -> (usize, usize) {
    let line = &grid.lines[line];
    (line.from.min(line.to), line.from.max(line.to))
}
