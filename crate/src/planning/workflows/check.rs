//! The full check of a plan, in pieces that workers share.

use super::machine::{Completion, Context, Halt, Report, Spread, Stop, Task, Workflow};
use crate::planning::evaluate::{
    CheckPiece, CheckResult, check_estimate_ms, check_piece, check_pieces, join_check,
};
use crate::planning::problem::Model;
use crate::planning::{Host, Refusal};
use crate::study::{Plan, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Checks the study's plan in full. Stopping it gives no result.
#[derive(Deserialize, TS)]
pub(crate) struct CheckWorkflow {
    pub study: Study,
}

impl Workflow for CheckWorkflow {
    type Output = CheckResult;
    type Progress = Completion;

    async fn run(self, context: &Context, report: Report<'_, Completion>) -> Result<CheckResult, Halt> {
        check(context, &Model::new(&self.study)?, &self.study.plan, Stop::Asked, report).await
    }
}

/// Checks a plan in full, unless the user's stop comes as far as `until`.
pub(super) async fn check(
    context: &Context,
    model: &Model<'_>,
    plan: &Plan,
    until: Stop,
    report: Report<'_, Completion>,
) -> Result<CheckResult, Halt> {
    let (started_ms, count) = (context.now_ms(), check_pieces(model, plan)?);
    let piece = |piece| CheckPieceRequest { study: with_plan(model.study, plan), piece };
    let goes_on = |spread: &Spread<_>| {
        report(spread.completion());
        !context.has_reached(until)
    };
    let pieces = context.spread(count, check_estimate_ms(model, plan), piece, goes_on).await?.all()?;
    Ok(CheckResult { elapsed_ms: context.now_ms() - started_ms, ..join_check(model, plan, pieces)? })
}

/// Roughly how long [`check`] takes, with its pieces shared among the workers.
pub(super) fn duration_ms(context: &Context, model: &Model, plan: &Plan) -> Result<f64, Refusal> {
    Ok(check_estimate_ms(model, plan) / check_pieces(model, plan)?.clamp(1, context.workers) as f64)
}

pub(super) fn with_plan(study: &Study, plan: &Plan) -> Study {
    Study { plan: plan.clone(), ..study.clone() }
}

/// Checks one piece of the study's plan.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct CheckPieceRequest {
    study: Study,
    piece: usize,
}

impl Task for CheckPieceRequest {
    const COMMAND: &'static str = "check_piece";
    type Reply = CheckPiece;
    type Progress = ();

    fn run(self, host: &mut dyn Host) -> Result<CheckPiece, Refusal> {
        check_piece(&Model::new(&self.study)?, &self.study.plan, self.piece, host)
    }
}
