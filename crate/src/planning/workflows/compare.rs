//! Compares methods: every entrant's seeded trials, then any proof of the optimum.

use super::machine::{Completion, Context, Halt, ON_WORKERS, Report, Spread, Task, Workflow};
use super::plan::{Extent, PlanStatus, find_plan};
use super::statistics::{self, Comparison, Lineup, TrialRecord};
use crate::planning::problem::Model;
use crate::planning::solve::registry;
use crate::planning::{Host, Refusal};
use crate::study::{Method, Physics, SearchSettings, Study};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use ts_rs::TS;

/// Runs the study's comparison. Stopping it sums up the trials that have ended.
#[derive(Deserialize, TS)]
pub(crate) struct CompareWorkflow {
    pub study: Study,
}

#[derive(Clone, Debug, Serialize, TS)]
pub(crate) struct CompareResult {
    #[serde(flatten)]
    pub comparison: Comparison,
    pub elapsed_ms: f64,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub(crate) struct CompareProgress {
    #[ts(inline)]
    phase: ComparePhase,
    done: usize,
    total: usize,
    /// A rough time to the last trial's end. Null until one has ended.
    left_ms: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
enum ComparePhase {
    Trials,
    Proof,
}

impl Workflow for CompareWorkflow {
    type Output = CompareResult;
    type Progress = CompareProgress;

    async fn run(
        self,
        context: &Context,
        report: Report<'_, CompareProgress>,
    ) -> Result<CompareResult, Halt> {
        let (study, started_ms) = (&self.study, context.now_ms());
        let lineup = statistics::lineup(study)?;
        let schedule = schedule(&lineup);
        let show = |phase, Completion { done, total }| {
            let left_ms = (context.now_ms() - started_ms) / done as f64 * (total - done) as f64;
            report(CompareProgress { phase, done, total, left_ms: (done > 0).then_some(left_ms) });
        };
        let trial = |index: usize| {
            let (trial, entrant) = schedule[index];
            let study = Study { search: lineup.entrants[entrant].search.clone(), ..study.clone() };
            CompareTrialRequest { study, trial, time_limit_ms: lineup.time_limit_s * 1e3 }
        };
        let goes_on = |spread: &Spread<_>| {
            show(ComparePhase::Trials, spread.completion());
            !context.is_stopped()
        };
        let spread = context.spread(schedule.len(), ON_WORKERS, trial, goes_on).await?;
        let completion = spread.completion();

        let proves = study.physics != Physics::Ac && study.search.prove && study.compare.proof_time_s > 0.0;
        let mut optimum = None;
        if proves && !context.is_stopped() {
            let on_progress = |_| show(ComparePhase::Proof, completion);
            let result = find_plan(context, &for_proof(study), Extent::PROOF, &on_progress).await?.result;
            optimum = result.cost.filter(|_| result.status == PlanStatus::Optimal).map(|cost| cost.total);
        }

        let mut records = vec![Vec::new(); lineup.entrants.len()];
        spread.replies.into_iter().for_each(|(index, record)| records[schedule[index].1].push(record));
        let mut comparison = statistics::compare(study, records, optimum)?;
        let losses = BTreeSet::from_iter(spread.losses);
        comparison.notes.extend(losses.iter().map(|cause| format!("{cause} Its trial is left out.")));
        if completion.done < completion.total {
            comparison
                .notes
                .push(format!("It was stopped after {} of {} trials.", completion.done, completion.total));
        }
        Ok(CompareResult { comparison, elapsed_ms: context.now_ms() - started_ms })
    }
}

/// Each trial's number and entrant. Trial by trial, so that a stopped comparison is still a fair one.
fn schedule(lineup: &Lineup) -> Vec<(u32, usize)> {
    let entrants = lineup.entrants.iter().enumerate();
    let mut all: Vec<_> =
        entrants.flat_map(|(index, own)| (0..own.trials).map(move |trial| (trial, index))).collect();
    all.sort_unstable();
    all
}

fn for_proof(study: &Study) -> Study {
    let search = SearchSettings {
        method: Method::Auto,
        trials: None,
        evaluations: None,
        target: None,
        time_limit_s: Some(study.compare.proof_time_s),
        ..study.search.clone()
    };
    Study { search, ..study.clone() }
}

/// Runs one trial of a comparison, and checks its plan in full.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct CompareTrialRequest {
    study: Study,
    trial: u32,
    time_limit_ms: f64,
}

impl Task for CompareTrialRequest {
    const COMMAND: &'static str = "compare_trial";
    type Reply = TrialRecord;
    type Progress = crate::planning::solve::TrialResult;

    fn run(self, host: &mut dyn Host) -> Result<TrialRecord, Refusal> {
        let model = Model::new(&self.study)?;
        let trial = registry::search(&model, self.trial, self.time_limit_ms, host)?;
        statistics::record(&model, trial, host)
    }
}
