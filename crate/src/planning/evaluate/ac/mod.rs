//! Planning under AC physics.

mod check;
mod grids;
mod history;
mod l_index;
mod redispatch;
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

use super::{Cutoff, Deadline, Operator, Outcome, Recorder};
use crate::planning::problem::{Model, PlannedStage};
use crate::planning::{Refusal, refusal};
use crate::wording::figure;
pub(super) use grids::ties_all_states;
use history::History;
use run::Run;
use solver::StateSolver;
pub use surrogate::Surrogate;

/// One SCOPF holds at most this many nodes over all its states, which is about a gigabyte.
const MOST_NODE_STATES: f64 = 5e5;

pub(super) struct AcOperator<'m> {
    solver: StateSolver,
    surrogate: Option<Surrogate<'m>>,
    /// By stage.
    histories: Vec<History>,
}

impl<'m> AcOperator<'m> {
    pub fn new(model: &Model<'m>) -> Result<Self, Refusal> {
        let (periods, nodes) = (model.stages[0].days.period_count() as f64, model.grid().nodes.len() as f64);
        let holds_every_period = model.weighs_running()
            || model.study.equipment.storage.is_some()
            || model.security.redispatch.is_some();
        let is_tied = || ties_all_states(&PlannedStage::new(model, 0, &[]));
        if holds_every_period && periods * nodes > MOST_NODE_STATES && is_tied() {
            let message = format!(
                "Reactive sources and fixed voltages are chosen for all {} periods of a stage at once, which is too \
                 large a problem on this grid. Use at most {} periods times scenarios, or DC physics.",
                figure(periods),
                figure((MOST_NODE_STATES / nodes).floor())
            );
            return Err(refusal("operation.days", message));
        }
        Ok(Self {
            solver: StateSolver::new(model),
            surrogate: Surrogate::new(model),
            histories: vec![History::default(); model.stages.len()],
        })
    }
}

impl Operator for AcOperator<'_> {
    fn operate(&mut self, planned: &PlannedStage, cutoff: Cutoff) -> Outcome {
        self.operate_until(planned, cutoff, &mut Deadline::default())
    }

    fn operate_until(&mut self, planned: &PlannedStage, cutoff: Cutoff, deadline: &mut Deadline) -> Outcome {
        let surrogate = self.surrogate.as_mut().filter(|_| planned.is_whole());
        Run::new(planned, &mut self.solver, &mut self.histories[planned.stage], deadline)
            .operate(cutoff, surrogate)
    }

    fn separates_days(&self, planned: &PlannedStage) -> bool {
        !ties_all_states(planned)
    }

    fn check(&mut self, planned: &PlannedStage, recorder: &mut Recorder) -> Outcome {
        let (history, deadline) = (&mut self.histories[planned.stage], &mut Deadline::default());
        check::check(Run::new(planned, &mut self.solver, history, deadline), recorder)
    }
}
