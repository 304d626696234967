//! The trials of one run, side by side, and the proof that follows them as one more.

use super::timetable::GRACE_MS;
use crate::planning::problem::Model;
use crate::planning::solve::{Ending, Incumbent, TrialResult, registry};
use crate::planning::workflows::machine::{Batch, Context, Halt, ON_WORKERS, Task, Update};
use crate::planning::{Host, Refusal};
use crate::study::{Plan, Study};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use ts_rs::TS;

/// The trials as far as they have got. Each one's last report is kept, in case it is cut off.
pub(super) struct Trials<'c> {
    context: &'c Context,
    ends_ms: f64,
    latest: Vec<Option<TrialResult>>,
    /// The first trial to meet the target. Later ones are dropped, so that their number cannot matter.
    on_target: Option<usize>,
    /// A note for each worker that died.
    pub losses: BTreeSet<String>,
    /// Whether one had to be ended for running over its time.
    pub overran: bool,
}

impl<'c> Trials<'c> {
    pub fn new(context: &'c Context, ends_ms: f64) -> Self {
        Self {
            context,
            ends_ms,
            latest: Vec::new(),
            on_target: None,
            losses: BTreeSet::new(),
            overran: false,
        }
    }

    pub fn started(&self) -> u32 {
        self.latest.len() as u32
    }

    pub fn kept(&self) -> impl Iterator<Item = &TrialResult> {
        self.latest.iter().take(self.on_target.map_or(usize::MAX, |last| last + 1)).flatten()
    }

    /// Of equals, the earlier trial's.
    pub fn best(&self) -> Option<&Incumbent> {
        self.kept()
            .filter_map(|trial| trial.best.as_ref())
            .min_by(|a, b| a.cost.total.total_cmp(&b.cost.total))
    }

    /// The first trial runs however little time there is.
    pub fn may_go_on(&self) -> bool {
        let has_time = self.latest.is_empty() || self.context.now_ms() < self.ends_ms;
        has_time && self.on_target.is_none() && self.losses.is_empty() && !self.context.is_stopped()
    }

    /// Runs trials until there are `count`. `task` makes one from its number and the time that it has.
    pub async fn run<T: Task<Reply = TrialResult, Progress = TrialResult>>(
        &mut self,
        count: u32,
        task: impl Fn(u32, f64) -> T,
        show: impl Fn(&Self),
    ) -> Result<(), Halt> {
        let (context, mut batch) = (self.context, Batch::new(self.context));
        show(self);
        loop {
            while self.started() < count && batch.has_idle_worker() && self.may_go_on() {
                let left_ms = (self.ends_ms - context.now_ms()).max(0.0);
                batch.start(self.latest.len(), task(self.started(), left_ms), ON_WORKERS);
                self.latest.push(None);
            }
            if batch.is_empty() {
                return Ok(());
            }
            match batch.next().await? {
                Update::Progress(trial, result) | Update::Done(trial, result) => {
                    if result.ending == Ending::Target {
                        self.on_target = Some(trial);
                        batch.cancel_from(trial + 1);
                    }
                    self.latest[trial] = Some(result);
                }
                Update::Lost(_, cause) => {
                    self.losses.insert(format!("{cause} Its best plan so far was kept."));
                }
                Update::Tick => {
                    self.overran |= context.now_ms() > self.ends_ms + GRACE_MS;
                    if self.overran || context.is_stopped() {
                        return Ok(());
                    }
                    show(self);
                }
            }
        }
    }
}

/// Runs one trial. Its result depends on the study and the trial's number alone, time allowing.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct TrialRequest {
    pub study: Study,
    pub trial: u32,
    pub time_limit_ms: f64,
}

impl Task for TrialRequest {
    const COMMAND: &'static str = "trial";
    type Reply = TrialResult;
    type Progress = TrialResult;

    fn run(self, host: &mut dyn Host) -> Result<TrialResult, Refusal> {
        registry::search(&Model::new(&self.study)?, self.trial, self.time_limit_ms, host)
    }
}

/// Tries to prove a plan cheapest, or finds a cheaper one.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct ProofRequest {
    pub study: Study,
    pub trial: u32,
    pub start: Option<Plan>,
    pub time_limit_ms: f64,
}

impl Task for ProofRequest {
    const COMMAND: &'static str = "prove";
    type Reply = TrialResult;
    type Progress = TrialResult;

    fn run(self, host: &mut dyn Host) -> Result<TrialResult, Refusal> {
        registry::prove(&Model::new(&self.study)?, self.trial, self.start.as_ref(), self.time_limit_ms, host)
    }
}
