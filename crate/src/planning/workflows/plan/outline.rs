//! What running a study takes.

use crate::planning::evaluate::{Assessor, diagnosis};
use crate::planning::problem::Model;
use crate::planning::solve::{DEFAULT_TIME_LIMIT_S, registry};
use crate::planning::workflows::machine::Task;
use crate::planning::{Host, Refusal};
use crate::study::Study;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Trials when the study names no number. Fixed, so that no result depends on the machine.
const DEFAULT_TRIALS: u32 = 2;

/// The work that a study asks for. Hosts spread it over their workers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Outline {
    /// Null for as many as it takes to meet the target.
    pub trials: Option<u32>,
    pub time_limit_s: f64,
    /// Whether a proof follows the trials, unless they meet the target.
    pub proves: bool,
}

/// Refuses a study that cannot be run, and otherwise says what running it takes.
pub fn outline(model: &Model) -> Result<Outline, Refusal> {
    registry::review(model)?;
    Assessor::review(model)?;
    let search = &model.study.search;
    let possible = diagnosis::impossibility(model).is_none();
    let trials = match (search.trials, search.target) {
        _ if !possible => Some(0),
        _ if registry::is_deterministic(search.method) => Some(1),
        (None, None) => Some(DEFAULT_TRIALS),
        (asked, _) => asked,
    };
    let time_limit_s = time_limit_s(model.study);
    Ok(Outline { trials, time_limit_s, proves: possible && registry::proves(model) })
}

pub(super) fn time_limit_s(study: &Study) -> f64 {
    study.search.time_limit_s.unwrap_or(DEFAULT_TIME_LIMIT_S)
}

#[derive(Clone, Serialize, Deserialize, TS)]
pub(crate) struct OutlineRequest {
    pub study: Study,
}

impl Task for OutlineRequest {
    const COMMAND: &'static str = "outline";
    type Reply = Outline;
    type Progress = ();

    fn run(self, _: &mut dyn Host) -> Result<Outline, Refusal> {
        outline(&Model::new(&self.study)?)
    }
}
