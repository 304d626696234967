//! Either power flow behind one face, for work that is the same under both.

use super::{AcFlow, DcFlow, Diverged, Start, Supply};
use crate::analysis::OperatingPoint;
use crate::network::Grid;
use crate::study::Physics;

pub(super) enum Solver {
    Ac(Box<AcFlow>),
    Dc(Box<DcFlow>),
}

impl Solver {
    pub fn new(grid: &Grid, physics: Physics, q_limits: bool) -> Self {
        if physics != Physics::Ac {
            return Self::Dc(Box::new(DcFlow::new(grid)));
        }
        let mut flow = AcFlow::new(grid);
        flow.q_limits = q_limits;
        Self::Ac(Box::new(flow))
    }

    /// Solves from a start, or from each in turn if none is given.
    pub fn solve(&mut self, grid: &Grid, start: Option<Start>) -> Result<(), Diverged> {
        match (self, start) {
            (Self::Ac(flow), Some(start)) => flow.solve(grid, start),
            (Self::Ac(flow), None) => flow.solve_from_any_start(grid),
            (Self::Dc(flow), _) => flow.solve(grid),
        }
    }

    pub fn point(&self, grid: &Grid) -> OperatingPoint {
        match self {
            Self::Ac(flow) => flow.point(grid),
            Self::Dc(flow) => flow.point(grid),
        }
    }

    pub fn supply(&self) -> &Supply {
        match self {
            Self::Ac(flow) => flow.supply(),
            Self::Dc(flow) => flow.supply(),
        }
    }

    pub fn ac(&self) -> Option<&AcFlow> {
        if let Self::Ac(flow) = self { Some(flow) } else { None }
    }
}
