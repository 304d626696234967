//! Planning under AC physics.

mod check;
mod grids;
mod history;
mod joint;
mod l_index;
mod run;
mod screen;
mod solo;
mod storage;
#[cfg(test)]
mod tests;

use super::{Bar, Model, Operator, Outcome, Recorder, Situation};
use history::History;
use run::Run;
use solo::Solo;

pub(super) struct AcOperator {
    solo: Solo,
    /// By stage.
    histories: Vec<History>,
}

impl AcOperator {
    pub fn new(model: &Model) -> Self {
        Self { solo: Solo::new(model), histories: vec![History::default(); model.stages.len()] }
    }
}

impl Operator for AcOperator {
    fn operate(&mut self, situation: &Situation, bar: Bar) -> Outcome {
        Run::new(situation, &mut self.solo, &mut self.histories[situation.stage]).operate(bar)
    }

    fn check(&mut self, situation: &Situation, recorder: &mut Recorder) -> Outcome {
        check::check(Run::new(situation, &mut self.solo, &mut self.histories[situation.stage]), recorder)
    }
}
