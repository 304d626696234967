//! Traces a frontier: the cheapest plan, rounds of cells side by side, then the full checks.

use super::{
    CellResult, CellTask, FrontierEffort, FrontierPoint, FrontierResult, FrontierRound, PointCheck, conclude,
    effort, round, search, verify,
};
use crate::planning::problem::Model;
use crate::planning::solve::Ending;
use crate::planning::workflows::machine::{
    Batch, Completion, Context, Halt, ON_WORKERS, Report, Spread, Stop, Task, Update, Workflow,
    unless_stopped,
};
use crate::planning::workflows::plan::{Extent, find_plan};
use crate::planning::{Host, Refusal};
use crate::study::{Physics, Plan, SearchSettings, Study};
use crate::wording::counted;
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use ts_rs::TS;

/// The share of the time limit that the search for the cheapest plan may take.
const CHEAPEST_SHARE: f64 = 0.4;

/// Finds the study's frontier. Stopping it gives the points so far.
#[derive(Deserialize, TS)]
pub(crate) struct FrontierWorkflow {
    pub study: Study,
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub(crate) struct FrontierProgress {
    #[ts(inline)]
    pub phase: FrontierPhase,
    /// The frontier as of the last round, and what the cells have found since. None is checked yet.
    pub points: Vec<FrontierPoint>,
    cells_done: usize,
    cells: usize,
    checks_done: usize,
    checks: usize,
    evaluations: u32,
    elapsed_ms: f64,
    /// For the cells still to come. Null until the grid has set a pace.
    left_s: Option<f64>,
    /// The guess at the whole time that was made at the start, if there is one.
    outlook_s: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FrontierPhase {
    Cheapest,
    Cells,
    Check,
}

impl Workflow for FrontierWorkflow {
    type Output = FrontierResult;
    type Progress = FrontierProgress;

    async fn run(
        self,
        context: &Context,
        report: Report<'_, FrontierProgress>,
    ) -> Result<FrontierResult, Halt> {
        let (study, model) = (&self.study, Model::new(&self.study)?);
        let mut work = round(&model, 0, Vec::new())?;
        let mut trace = Trace::new(context, study, &work, report);
        let show = || trace.show(FrontierPhase::Cheapest, None);
        trace.outlook_s = unless_stopped(outlook_s(context, study, show).await)?.flatten();

        let time_limit_s = Some(work.time_limit_s * CHEAPEST_SHARE);
        let search = SearchSettings { target: None, time_limit_s, ..study.search.clone() };
        let (own, show) = (Study { search, ..study.clone() }, |_| trace.show(FrontierPhase::Cheapest, None));
        let cheapest = find_plan(context, &own, Extent::SEARCH, &show).await?.result;
        (trace.evaluations, trace.timed_out) = (cheapest.evaluations, cheapest.ending == Ending::TimeLimit);

        let mut rounds = 0;
        while !work.cells.is_empty() && trace.may_go_on() {
            trace.search(&work, cheapest.plan.as_ref()).await?;
            rounds += 1;
            work = round(&model, rounds, trace.points())?;
            trace.start_round(&work);
        }

        // A stop may come before any cell has scored the cheapest plan.
        let unscored =
            cheapest.plan.zip(cheapest.cost).or(cheapest.unchecked.map(|best| (best.plan, best.cost)));
        if let Some((plan, cost)) = unscored.filter(|_| work.points.is_empty()) {
            work.points.push(FrontierPoint { plan, cost, values: Vec::new() });
        }
        let mut result = trace.check(work.points).await?;
        if result.points.is_empty() && result.unchecked.is_empty() {
            (result.status, result.summary) = (cheapest.status, cheapest.summary);
        }
        result.notes.extend(trace.losses);
        result.ending = match () {
            () if context.is_stopped() => Ending::Stopped,
            () if trace.timed_out || !work.cells.is_empty() => Ending::TimeLimit,
            () => Ending::Finished,
        };
        let elapsed_ms = context.now_ms() - trace.started_ms;
        Ok(FrontierResult { evaluations: trace.evaluations, elapsed_ms, ..result })
    }
}

/// The cells of one frontier, as far as they have got.
struct Trace<'a> {
    context: &'a Context,
    study: &'a Study,
    report: Report<'a, FrontierProgress>,
    shown: Cell<Option<FrontierPhase>>,
    started_ms: f64,
    ends_ms: f64,
    outlook_s: Option<f64>,
    cells: Completion,
    /// When the first pass began, and the cells done by then. The payoff table's take longer than the rest.
    grid_start: Option<(f64, usize)>,
    earlier: Vec<FrontierPoint>,
    /// By the number of a cell of this round. Merging in that order makes the workers' pace irrelevant.
    found: BTreeMap<usize, CellResult>,
    evaluations: u32,
    timed_out: bool,
    losses: BTreeSet<String>,
}

impl<'a> Trace<'a> {
    fn new(
        context: &'a Context,
        study: &'a Study,
        work: &FrontierRound,
        report: Report<'a, FrontierProgress>,
    ) -> Self {
        Self {
            context,
            study,
            report,
            shown: Cell::new(None),
            started_ms: context.now_ms(),
            ends_ms: context.now_ms() + work.time_limit_s * 1e3,
            outlook_s: None,
            cells: Completion { done: 0, total: work.total_cells },
            grid_start: None,
            earlier: Vec::new(),
            found: BTreeMap::new(),
            evaluations: 0,
            timed_out: false,
            losses: BTreeSet::new(),
        }
    }

    fn left_ms(&self) -> f64 {
        self.ends_ms - self.context.now_ms()
    }

    fn may_go_on(&self) -> bool {
        !self.context.is_stopped() && self.left_ms() > 0.0
    }

    fn points(&self) -> Vec<FrontierPoint> {
        self.earlier.iter().chain(self.found.values().flat_map(|cell| &cell.points)).cloned().collect()
    }

    fn start_round(&mut self, work: &FrontierRound) {
        (self.earlier, self.found) = (work.points.clone(), BTreeMap::new());
        self.grid_start.get_or_insert((self.context.now_ms(), self.cells.done));
    }

    /// Searches the cells of a round. Each one's last report is kept, in case it is cut off.
    async fn search(&mut self, work: &FrontierRound, start: Option<&Plan>) -> Result<(), Halt> {
        let (mut batch, mut waiting) = (Batch::new(self.context), (self.cells.done..).zip(&work.cells));
        loop {
            while batch.has_idle_worker()
                && self.may_go_on()
                && let Some((number, cell)) = waiting.next()
            {
                let task = CellTask {
                    cell: cell.clone(),
                    number: number as u32,
                    points: work.points.clone(),
                    start: start.cloned(),
                    time_limit_ms: self.left_ms(),
                };
                batch.start(number, FrontierCellRequest { study: self.study.clone(), task }, ON_WORKERS);
            }
            if batch.is_empty() {
                self.timed_out |= waiting.next().is_some();
                return Ok(());
            }
            match batch.next().await? {
                Update::Progress(number, result) => self.record(number, result),
                Update::Done(number, result) => {
                    self.record(number, result);
                    self.cells.done += 1;
                }
                Update::Lost(_, cause) => {
                    self.losses.insert(format!("{cause} Its points so far were kept."));
                    self.cells.done += 1;
                }
                Update::Tick if self.context.is_stopped() => return Ok(()),
                Update::Tick => self.show(FrontierPhase::Cells, None),
            }
        }
    }

    fn record(&mut self, number: usize, result: CellResult) {
        let before = self.found.get(&number).map_or(0, |cell| cell.evaluations);
        self.evaluations = self.evaluations.saturating_add(result.evaluations.saturating_sub(before));
        self.timed_out |= result.ending == Ending::TimeLimit;
        self.found.insert(number, result);
    }

    /// Checks the plans side by side. Those that a stop leaves unchecked are set apart.
    async fn check(&self, points: Vec<FrontierPoint>) -> Result<FrontierResult, Halt> {
        let task = |index: usize| FrontierCheckRequest {
            study: self.study.clone(),
            plan: points[index].plan.clone(),
        };
        let goes_on = |spread: &Spread<_>| {
            self.show(FrontierPhase::Check, Some(spread.completion()));
            !self.context.has_reached(Stop::Overdue)
        };
        let mut spread = self.context.spread(points.len(), ON_WORKERS, task, goes_on).await?;
        if let Some(cause) = spread.losses.pop() {
            return Err(Halt::Crashed(cause));
        }
        let left = points.into_iter().enumerate().filter(|(index, _)| !spread.replies.contains_key(index));
        let unchecked: Vec<FrontierPoint> = left.map(|(_, point)| point).collect();
        let mut result = conclude(self.study, spread.replies.into_values().collect())?;
        if !unchecked.is_empty() {
            let plans = counted(unchecked.len(), "plan");
            let note =
                format!("The stop left {plans} unchecked. Such a plan may fail, and is not on the frontier.");
            if result.points.is_empty() {
                result.summary = note;
            } else {
                result.notes.push(note);
            }
        }
        Ok(FrontierResult { unchecked, ..result })
    }

    fn show(&self, phase: FrontierPhase, checks: Option<Completion>) {
        if self.shown.replace(Some(phase)) == Some(phase) && !self.context.report_is_due() {
            return;
        }
        let (now_ms, Completion { done, total }) = (self.context.now_ms(), self.cells);
        let left_s = self.grid_start.filter(|start| done > start.1).map(|(since_ms, before)| {
            let pace_ms = (now_ms - since_ms) / (done - before) as f64;
            (pace_ms * total.saturating_sub(done) as f64).min(self.left_ms()).max(1.0) / 1e3
        });
        (self.report)(FrontierProgress {
            phase,
            points: self.points(),
            cells_done: done,
            cells: total,
            checks_done: checks.map_or(0, |checks| checks.done),
            checks: checks.map_or(0, |checks| checks.total),
            evaluations: self.evaluations,
            elapsed_ms: now_ms - self.started_ms,
            left_s,
            outlook_s: self.outlook_s,
        });
    }
}

/// Guesses the seconds that the study's frontier will take, by timing one step of its search.
#[derive(Deserialize, TS)]
pub(crate) struct FrontierOutlookWorkflow {
    study: Study,
}

impl Workflow for FrontierOutlookWorkflow {
    type Output = Option<f64>;
    type Progress = ();

    async fn run(self, context: &Context, _: Report<'_, ()>) -> Result<Option<f64>, Halt> {
        outlook_s(context, &self.study, || ()).await
    }
}

async fn outlook_s(context: &Context, study: &Study, on_tick: impl Fn()) -> Result<Option<f64>, Halt> {
    if study.physics != Physics::Ac {
        return Ok(None);
    }
    let effort = context.call(FrontierEffortRequest { study: study.clone() }, ON_WORKERS, on_tick).await?;
    let workers = context.workers as f64;
    Ok(effort.map(|effort| (effort.search_s / workers).min(effort.time_limit_s) + effort.check_s / workers))
}

/// Guesses how long the study's frontier will take.
#[derive(Clone, Serialize, Deserialize, TS)]
pub(crate) struct FrontierEffortRequest {
    study: Study,
}

impl Task for FrontierEffortRequest {
    const COMMAND: &'static str = "frontier_effort";
    type Reply = Option<FrontierEffort>;
    type Progress = ();

    fn run(self, host: &mut dyn Host) -> Result<Option<FrontierEffort>, Refusal> {
        effort(&Model::new(&self.study)?, host)
    }
}

#[derive(Serialize, Deserialize, TS)]
pub(crate) struct FrontierCellRequest {
    study: Study,
    task: CellTask,
}

impl Task for FrontierCellRequest {
    const COMMAND: &'static str = "frontier_cell";
    type Reply = CellResult;
    type Progress = CellResult;

    fn run(self, host: &mut dyn Host) -> Result<CellResult, Refusal> {
        search(&Model::new(&self.study)?, self.task, host)
    }
}

/// Checks one plan in full, and works out its objectives.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct FrontierCheckRequest {
    study: Study,
    plan: Plan,
}

impl Task for FrontierCheckRequest {
    const COMMAND: &'static str = "frontier_check";
    type Reply = PointCheck;
    type Progress = ();

    fn run(self, host: &mut dyn Host) -> Result<PointCheck, Refusal> {
        verify(&Model::new(&self.study)?, &self.plan, host)
    }
}
