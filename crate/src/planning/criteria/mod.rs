//! Criteria that are judged after the states have been solved.

use super::{Bar, Model, Outcome, Recorder, Refusal, Situation};

/// A test of one stage of a plan.
pub trait Criterion {
    /// Adds its violation and its sizes to `outcome`. A check passes a recorder and no bar.
    fn judge(
        &mut self,
        situation: &Situation,
        outcome: &mut Outcome,
        bar: Bar,
        recorder: Option<&mut Recorder>,
    );
}

/// The criteria that a study asks for.
pub(super) fn of<'m>(_model: &'m Model<'m>) -> Result<Vec<Box<dyn Criterion + 'm>>, Refusal> {
    Ok(Vec::new())
}
