//! The same study under DC physics, where a start for a slower search costs almost nothing.

use crate::planning::problem::{Choice, Model};
use crate::planning::solve::{Trial, registry};
use crate::planning::{Host, Refusal};
use crate::study::{Method, Physics, SearchSettings, Study};
use serde_json::Value;

/// A host's clock, without its listener: the twin's plans are not the study's.
struct Muted<'h>(&'h dyn Host);

impl Host for Muted<'_> {
    fn now_ms(&self) -> f64 {
        self.0.now_ms()
    }

    fn emit(&mut self, _: Value) {}
}

/// The study with plain DC physics, to be solved by `method`. Of its criteria only security is
/// kept, and of its costs only investment.
pub(super) fn of(study: &Study, method: Method) -> Study {
    let mut twin = study.clone();
    twin.physics = Physics::Dc;
    twin.criteria = study.criteria.security_alone();
    twin.economics.operating_cost = false;
    (twin.equipment.reactive, twin.equipment.limiters) = (None, None);
    twin.search = SearchSettings { method, evaluations: None, target: None, ..twin.search };
    twin
}

/// The twin's best plan, or the nearest if none is feasible, as a choice of the trial's own study.
pub(super) fn solve(twin: &Study, trial: &Trial) -> Result<Option<Choice>, Refusal> {
    let (number, time_ms) = (trial.result.trial, trial.time_left_ms() / 2.0);
    let result = registry::search(&Model::new(twin)?, number, time_ms, &mut Muted(trial.host))?;
    let plan = result.best.map(|best| best.plan).or(result.nearest);
    plan.map(|plan| Ok(trial.model.choice_of(&plan)?.0)).transpose()
}
