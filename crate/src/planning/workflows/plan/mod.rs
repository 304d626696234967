//! From a study to its answer: trials side by side, any proof, the full check, and any fresh paths.

mod conclusion;
mod outline;
mod radial;
mod timetable;
mod trials;

pub use conclusion::{PlanResult, PlanStatus, conclude};
pub(crate) use outline::OutlineRequest;
pub use outline::{Outline, outline};
pub(crate) use radial::RadialRequest;
pub use radial::RadialSupply;
pub(crate) use trials::{ProofRequest, TrialRequest};

use super::check::{check, with_plan};
use super::fresh_paths;
use super::machine::{Completion, Context, Halt, Report, Run, Stop, Workflow, unless_stopped};
use crate::planning::evaluate::diagnosis;
use crate::planning::evaluate::robustness::Robustness;
use crate::planning::problem::Model;
use crate::planning::solve::{Ending, Incumbent, TrialResult};
use crate::planning::{Host, Refusal};
use crate::study::Study;
use conclusion::Conclusion;
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use timetable::Timetable;
use trials::Trials;
use ts_rs::TS;

/// An outline looks at every state but solves none, and takes roughly this share of a check's time.
const OUTLINE_SHARE: f64 = 0.05;

/// Finds the cheapest plan. Stopping it gives the best plan so far.
#[derive(Deserialize, TS)]
pub(crate) struct PlanWorkflow {
    pub study: Study,
    /// Whether the plan is then tested on the study's fresh paths, within the same time limit.
    pub fresh_paths: bool,
}

#[derive(Debug, Serialize, TS)]
pub(crate) struct TestedPlan {
    #[serde(flatten)]
    pub result: PlanResult,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub fresh_paths: Option<Robustness>,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PlanProgress {
    #[ts(inline)]
    pub phase: PlanPhase,
    /// Each trial so far, in order.
    pub trials: Vec<TrialResult>,
    pub best: Option<Incumbent>,
    pub lower_bound: Option<f64>,
    pub evaluations: u32,
    pub elapsed_ms: f64,
    /// In the last phase: the pieces of the full check, or after it the fresh paths.
    pub pieces: Option<Completion>,
    pub fresh_paths: Option<Completion>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PlanPhase {
    Search,
    Proof,
    Check,
}

/// What follows the trials, besides the full check.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// If the study asks for one.
    pub proof: bool,
    pub fresh_paths: bool,
}

impl Extent {
    pub const SEARCH: Self = Self { proof: false, fresh_paths: false };
    pub const PROOF: Self = Self { proof: true, fresh_paths: false };
}

impl Workflow for PlanWorkflow {
    type Output = TestedPlan;
    type Progress = PlanProgress;

    async fn run(self, context: &Context, report: Report<'_, PlanProgress>) -> Result<TestedPlan, Halt> {
        find_plan(context, &self.study, Extent { proof: true, fresh_paths: self.fresh_paths }, report).await
    }
}

/// Plans a study on this thread, from start to finish. The host hears each trial's progress.
pub fn plan(study: &Study, host: &mut dyn Host) -> Result<PlanResult, Refusal> {
    let run = Run::new(1, Vec::new(), async |context| find_plan(context, study, Extent::PROOF, &drop).await);
    Ok(run.finish(host)?.result)
}

pub(crate) async fn find_plan(
    context: &Context,
    study: &Study,
    extent: Extent,
    report: Report<'_, PlanProgress>,
) -> Result<TestedPlan, Halt> {
    let model = Model::new(study)?;
    let paths = if extent.fresh_paths { fresh_paths::count(study) } else { 0 };
    let timetable = Timetable::new(context, &model, paths)?;
    timetable.warning.iter().for_each(|warning| context.notify(warning));

    let shown = Cell::new(None);
    let show = |phase, trials: &Trials, pieces: Option<Completion>, fresh_paths: Option<Completion>| {
        let step = Some((phase, fresh_paths.is_some()));
        if shown.replace(step) != step || context.report_is_due() {
            report(PlanProgress {
                phase,
                trials: trials.kept().cloned().collect(),
                best: trials.best().cloned(),
                lower_bound: trials.kept().filter_map(|trial| trial.lower_bound).reduce(f64::max),
                evaluations: trials.kept().map(|trial| trial.evaluations).fold(0, u32::saturating_add),
                elapsed_ms: context.now_ms() - timetable.started_ms,
                pieces,
                fresh_paths,
            });
        }
    };

    let mut trials = Trials::new(context, timetable.search_ends_ms);
    let (request, on_tick) =
        (OutlineRequest { study: study.clone() }, || show(PlanPhase::Search, &trials, None, None));
    let outline = unless_stopped(context.call(request, OUTLINE_SHARE * timetable.check_ms, on_tick).await)?;
    let (count, proves) =
        outline.map_or((u32::MAX, false), |own| (own.trials.unwrap_or(u32::MAX), own.proves));
    let search = |trial, time_limit_ms| TrialRequest { study: study.clone(), trial, time_limit_ms };
    trials.run(count, search, |trials| show(PlanPhase::Search, trials, None, None)).await?;
    let all_started = trials.started() == count;
    if proves && extent.proof && trials.may_go_on() {
        let start = trials.best().map(|best| best.plan.clone());
        let prove = |trial, time_limit_ms| ProofRequest {
            study: study.clone(),
            trial,
            start: start.clone(),
            time_limit_ms,
        };
        let count = trials.started() + 1;
        trials.run(count, prove, |trials| show(PlanPhase::Proof, trials, None, None)).await?;
    }

    show(PlanPhase::Check, &trials, None, None);
    let kept: Vec<TrialResult> = trials.kept().cloned().collect();
    let mut conclusion = Conclusion::new(&model, &kept);
    // The plan that came nearest only explains a failure, which is not worth running late for.
    while let Some(plan) = conclusion.to_check(timetable.has_room_for_check(context)) {
        let on_piece = |pieces| show(PlanPhase::Check, &trials, Some(pieces), None);
        match unless_stopped(check(context, &model, plan, Stop::Overdue, &on_piece).await)? {
            Some(check) => conclusion.take(check),
            None => break,
        }
    }
    let mut result = conclusion.finish(|| (count == 0).then(|| diagnosis::impossibility(&model))?);
    let mut cut_short = trials.overran || (!all_started && result.ending == Ending::Finished);
    result.notes.extend(trials.losses.iter().cloned());
    result.notes.extend(timetable.note(context));

    let is_answer = extent.proof && study.search.target.is_none() && !context.is_stopped();
    if let Some(plan) =
        result.plan.as_ref().filter(|plan| is_answer && radial::may_have_radial_supply(&model, plan))
    {
        let request =
            RadialRequest { study: with_plan(study, plan), time_limit_ms: timetable.radial_ms(context) };
        let on_tick = || show(PlanPhase::Check, &trials, None, None);
        result.radial_supply =
            unless_stopped(context.call(request, timetable.check_ms, on_tick).await)?.flatten();
        result.notes.extend(result.radial_supply.as_ref().map(|own| own.note(study)));
    }

    let mut tested = None;
    if let Some(plan) = result.plan.as_ref().filter(|_| paths > 0 && !context.is_stopped()) {
        let on_path = |paths| show(PlanPhase::Check, &trials, None, Some(paths));
        let deadline_ms = timetable.paths_end_ms(context);
        let test = fresh_paths::test(context, &with_plan(study, plan), deadline_ms, &on_path).await?;
        if test.paths < paths {
            let cause = if context.is_stopped() { "It was stopped" } else { "The time limit came" };
            result.notes.push(format!("{cause} after {} of the {paths} fresh paths.", test.paths));
            cut_short |= result.ending == Ending::Finished;
        }
        tested = Some(test);
    }
    if context.is_stopped() {
        result.ending = Ending::Stopped;
    } else if cut_short {
        result.ending = Ending::TimeLimit;
    }
    result.elapsed_ms = context.now_ms() - timetable.started_ms;
    Ok(TestedPlan { result, fresh_paths: tested })
}
