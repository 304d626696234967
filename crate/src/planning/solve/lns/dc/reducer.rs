//! Reduces a large grid to one region and an equivalent of the rest, as it runs at its peak under a plan.

use crate::analysis::OperatingPoint;
use crate::analysis::dc_opf::DcNetwork;
use crate::analysis::equivalent::{Cutter, Part};
use crate::network::Grid;
use crate::planning::evaluate::dc::solver::{Solver, Task};
use crate::planning::evaluate::dc::terms::{Conditions, Terms};
use crate::planning::evaluate::dc::verdict::Wanted;
use crate::planning::problem::{Model, PlannedStage};

/// The grid at its peak, with each generator's range as its limits, and a way to run it.
pub(super) struct Peak {
    grid: Grid,
    point: OperatingPoint,
}

pub(super) struct Reducer {
    solver: Solver,
    cutter: Cutter,
}

impl Reducer {
    pub fn new(model: &Model) -> Self {
        let grid = model.grid();
        Self { solver: Solver::new(Terms::of(model), DcNetwork::new(grid)), cutter: Cutter::new(grid) }
    }

    pub fn peak(&mut self, model: &Model, choice: &[u8]) -> Option<Peak> {
        let planned = &PlannedStage::new(model, 0, choice);
        let key = planned.peak();
        let (conditions, storage) =
            (self.solver.terms.conditions(planned, key), planned.widest_storage_ranges(key));
        let wanted = Wanted { running: false, detail: true };
        let task = Task { planned, key, conditions: &conditions, storage: &storage, wanted, tie: None };
        let point = self.solver.solve(task, None).detail?.point;
        let Conditions { mut grid, mut ranges, .. } = conditions;
        planned.stores.iter().zip(storage).for_each(|(store, range)| ranges[store.generator] = range);
        grid.generators.iter_mut().zip(ranges).for_each(|(own, range)| [own.pmin, own.pmax] = range);
        Some(Peak { grid, point })
    }

    pub fn cut(&mut self, peak: &Peak, nodes: &[usize]) -> Option<Part> {
        self.cutter.cut(&peak.grid, &peak.point, nodes).ok()
    }
}
