//! Tests a plan on fresh paths of demand, one path to a task.

use super::machine::{Completion, Context, Halt, ON_WORKERS, Report, Spread, Task, Workflow};
use crate::planning::evaluate::robustness::{PathOutcome, Robustness, test_path};
use crate::planning::{Host, Refusal};
use crate::study::Study;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Tests the study's plan on all its fresh paths. Stopping it reports on those that are done.
#[derive(Deserialize, TS)]
pub(crate) struct FreshPathsWorkflow {
    pub study: Study,
}

impl Workflow for FreshPathsWorkflow {
    type Output = Robustness;
    type Progress = Completion;

    async fn run(self, context: &Context, report: Report<'_, Completion>) -> Result<Robustness, Halt> {
        test(context, &self.study, f64::INFINITY, report).await
    }
}

pub(super) fn count(study: &Study) -> usize {
    study.operation.uncertainty.as_ref().map_or(0, |uncertainty| uncertainty.fresh_paths as usize)
}

/// Tests the study's plan on as many of its fresh paths as are done by `deadline_ms`.
pub(super) async fn test(
    context: &Context,
    study: &Study,
    deadline_ms: f64,
    report: Report<'_, Completion>,
) -> Result<Robustness, Halt> {
    let path = |path| FreshPathRequest { study: study.clone(), path: path as u32 };
    let goes_on = |spread: &Spread<_>| {
        report(spread.completion());
        !context.is_stopped() && context.now_ms() < deadline_ms
    };
    let mut spread = context.spread(count(study), ON_WORKERS, path, goes_on).await?;
    if let Some(cause) = spread.losses.pop() {
        return Err(Halt::Crashed(cause));
    }
    // A path that fails takes longer to check, so counting those that overtook it would bias the rate.
    let mut result = Robustness::new(study, (0..).map_while(|path| spread.replies.remove(&path)).collect());
    if result.paths == 0 {
        result.summary = "The plan was tested on no fresh path of demand.".into();
    }
    Ok(result)
}

/// Checks the study's plan on one fresh path.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct FreshPathRequest {
    study: Study,
    path: u32,
}

impl Task for FreshPathRequest {
    const COMMAND: &'static str = "fresh_path";
    type Reply = PathOutcome;
    type Progress = ();

    fn run(self, host: &mut dyn Host) -> Result<PathOutcome, Refusal> {
        test_path(&self.study, self.path, host)
    }
}
