//! Planning under AC physics.

mod check;
mod grids;
mod history;
mod l_index;
mod run;
mod scopf;
mod screen;
mod sites;
mod solver;
mod storage;
mod surrogate;
#[cfg(test)]
mod tests;
mod verdict;

use super::{Cutoff, Operator, Outcome, Recorder};
use crate::planning::problem::{Model, PlannedStage};
use history::History;
use run::Run;
use solver::StateSolver;
pub use surrogate::Surrogate;

pub(super) struct AcOperator<'m> {
    solver: StateSolver,
    surrogate: Option<Surrogate<'m>>,
    /// By stage.
    histories: Vec<History>,
}

impl<'m> AcOperator<'m> {
    pub fn new(model: &Model<'m>) -> Self {
        Self {
            solver: StateSolver::new(model),
            surrogate: Surrogate::new(model),
            histories: vec![History::default(); model.stages.len()],
        }
    }
}

impl Operator for AcOperator<'_> {
    fn operate(&mut self, planned: &PlannedStage, cutoff: Cutoff) -> Outcome {
        Run::new(planned, &mut self.solver, &mut self.histories[planned.stage])
            .operate(cutoff, self.surrogate.as_mut())
    }

    fn check(&mut self, planned: &PlannedStage, recorder: &mut Recorder) -> Outcome {
        check::check(Run::new(planned, &mut self.solver, &mut self.histories[planned.stage]), recorder)
    }
}
