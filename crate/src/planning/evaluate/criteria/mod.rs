//! Criteria that are judged after the states have been solved.

mod blackout;
mod fault;

use crate::planning::Refusal;
use crate::planning::evaluate::{Cutoff, Outcome, Recorder};
use crate::planning::problem::{Model, PlannedStage};

/// A test of one stage of a plan.
pub trait Criterion {
    /// Adds its violation and its sizes to `outcome`. A check passes a recorder and no cutoff.
    fn judge(
        &mut self,
        planned: &PlannedStage,
        outcome: &mut Outcome,
        cutoff: Cutoff,
        recorder: Option<&mut Recorder>,
    );
}

/// The criteria that a study asks for.
pub(super) fn of<'m>(model: &'m Model<'m>) -> Result<Vec<Box<dyn Criterion + 'm>>, Refusal> {
    let mut criteria: Vec<Box<dyn Criterion + 'm>> = Vec::new();
    if let Some(cap) = model.study.criteria.max_fault_current_pu {
        criteria.push(Box::new(fault::FaultCap::new(model, cap)?));
    }
    if let Some(blackout) = blackout::Blackout::of(model)? {
        criteria.push(Box::new(blackout));
    }
    Ok(criteria)
}
