//! Planning under AC physics.

mod check;
mod grids;
mod history;
mod joint;
mod l_index;
mod run;
mod screen;
mod sites;
mod sketch;
mod solo;
mod storage;
#[cfg(test)]
mod tests;
mod verdict;

use super::{Bar, Model, Operator, Outcome, Recorder, Situation};
use history::History;
use run::Run;
pub(super) use sketch::Sketch;
use solo::Solo;

pub(super) struct AcOperator<'m> {
    solo: Solo,
    sketch: Option<Sketch<'m>>,
    /// By stage.
    histories: Vec<History>,
}

impl<'m> AcOperator<'m> {
    pub fn new(model: &Model<'m>) -> Self {
        Self {
            solo: Solo::new(model),
            sketch: Sketch::new(model),
            histories: vec![History::default(); model.stages.len()],
        }
    }
}

impl Operator for AcOperator<'_> {
    fn operate(&mut self, situation: &Situation, bar: Bar) -> Outcome {
        Run::new(situation, &mut self.solo, &mut self.histories[situation.stage])
            .operate(bar, self.sketch.as_mut())
    }

    fn check(&mut self, situation: &Situation, recorder: &mut Recorder) -> Outcome {
        check::check(Run::new(situation, &mut self.solo, &mut self.histories[situation.stage]), recorder)
    }
}
