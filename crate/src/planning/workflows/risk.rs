//! The risk of a plan: each worker runs its share of the triggers.

use super::machine::{Context, Halt, ON_WORKERS, Report, Spread, Task, Workflow};
use crate::planning::evaluate::blackout::{self, RiskPart, RiskResult};
use crate::planning::problem::Model;
use crate::planning::{Host, Refusal};
use crate::study::{Physics, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Buses times cascades that are worth a worker of their own under DC physics, and their rough time.
const WORK_PER_PART: usize = 100_000;
const PART_MS: f64 = 50.0;
/// An AC cascade costs about this many DC ones.
const AC_WORK: usize = 100;

/// Runs every trigger of the study's set on its plan. A part of them says nothing, so stopping gives no result.
#[derive(Deserialize, TS)]
pub(crate) struct RiskWorkflow {
    pub study: Study,
}

#[derive(Debug, Serialize, TS)]
pub(crate) struct RiskProgress {
    pub done: usize,
    pub cascades: usize,
}

impl Workflow for RiskWorkflow {
    type Output = RiskResult;
    type Progress = RiskProgress;

    async fn run(self, context: &Context, report: Report<'_, RiskProgress>) -> Result<RiskResult, Halt> {
        let study = &self.study;
        let model = Model::new(study)?;
        let cascades = blackout::risk_size(&model)?;
        let each = study.network.buses.len() * if study.physics == Physics::Ac { AC_WORK } else { 1 };
        let worth = cascades as f64 * each as f64 / WORK_PER_PART as f64;
        let parts = (worth as usize).min(context.workers).min(cascades).max(1);
        let part = |part| RiskPartRequest { study: study.clone(), part, parts };
        let goes_on = |spread: &Spread<RiskPartRequest>| {
            let finished: usize = spread.replies.values().map(|part| part.steps.len()).sum();
            report(RiskProgress { done: finished + spread.progress.values().sum::<usize>(), cascades });
            !context.is_stopped()
        };
        let estimate_ms = if parts == 1 { worth * PART_MS } else { ON_WORKERS };
        Ok(blackout::risk(&model, &context.spread(parts, estimate_ms, part, goes_on).await?.all()?)?)
    }
}

/// Runs one of `parts` equal shares of the cascades. Reports how many are done.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct RiskPartRequest {
    study: Study,
    part: usize,
    parts: usize,
}

impl Task for RiskPartRequest {
    const COMMAND: &'static str = "risk_part";
    type Reply = RiskPart;
    type Progress = usize;

    fn run(self, host: &mut dyn Host) -> Result<RiskPart, Refusal> {
        blackout::risk_part(&Model::new(&self.study)?, self.part, self.parts, host)
    }
}
