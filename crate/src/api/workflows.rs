//! The workflows, and the tasks that they hand to workers. A host steps a [`WorkflowRun`].

use super::{Command, Reply};
use crate::lessons::marking::{MarkRequest, MarkWorkflow, StandardWorkflow, VariantRequest};
use crate::network::Problem;
use crate::planning::Host;
use crate::planning::workflows::check::{CheckPieceRequest, CheckWorkflow};
use crate::planning::workflows::compare::{CompareTrialRequest, CompareWorkflow};
use crate::planning::workflows::explain::{ConsequenceRequest, ExplainWorkflow};
use crate::planning::workflows::fresh_paths::{FreshPathRequest, FreshPathsWorkflow};
use crate::planning::workflows::frontier::trace::{
    FrontierCellRequest, FrontierCheckRequest, FrontierEffortRequest, FrontierOutlookWorkflow,
    FrontierWorkflow,
};
use crate::planning::workflows::full::FullWorkflow;
use crate::planning::workflows::machine::{Event, Halt, Input, Payload, Run, Stop, Workflow};
use crate::planning::workflows::plan::{
    OutlineRequest, PlanWorkflow, ProofRequest, RadialRequest, TrialRequest,
};
use crate::planning::workflows::risk::{RiskPartRequest, RiskWorkflow};
use crate::planning::workflows::sweep::{PriceRequest, SweepWorkflow};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::cell::RefCell;
use std::rc::Rc;
use ts_rs::TS;

pub(super) const WORKFLOWS: &[Entry] = &[
    Entry::new::<PlanWorkflow>("plan"),
    Entry::new::<CheckWorkflow>("check"),
    Entry::new::<FreshPathsWorkflow>("fresh_paths"),
    Entry::new::<ExplainWorkflow>("explain"),
    Entry::new::<SweepWorkflow>("sweep"),
    Entry::new::<CompareWorkflow>("compare"),
    Entry::new::<RiskWorkflow>("risk"),
    Entry::new::<FrontierWorkflow>("frontier"),
    Entry::new::<FrontierOutlookWorkflow>("frontier_outlook"),
    Entry::new::<FullWorkflow>("full"),
    Entry::new::<StandardWorkflow>("standard"),
    Entry::new::<MarkWorkflow>("mark"),
];

pub(super) const COMMANDS: &[Command] = &[
    Command::task::<OutlineRequest>(),
    Command::task::<RadialRequest>(),
    Command::task::<TrialRequest>(),
    Command::task::<ProofRequest>(),
    Command::task::<CheckPieceRequest>(),
    Command::task::<FreshPathRequest>(),
    Command::task::<ConsequenceRequest>(),
    Command::task::<PriceRequest>(),
    Command::task::<CompareTrialRequest>(),
    Command::task::<RiskPartRequest>(),
    Command::task::<FrontierEffortRequest>(),
    Command::task::<FrontierCellRequest>(),
    Command::task::<FrontierCheckRequest>(),
    Command::task::<VariantRequest>(),
    Command::task::<MarkRequest>(),
];

/// The progress events of a step, as JSON. None if the host does not listen.
type Reports = Option<Rc<RefCell<Vec<String>>>>;
type Open = fn(&Value, Vec<Vec<u8>>, usize, Reports) -> Reply<Run<'static, String>>;

pub(super) struct Entry {
    pub name: &'static str,
    open: Open,
    #[cfg(not(target_arch = "wasm32"))]
    pub declare: fn(&mut super::typescript::Declarations) -> [String; 3],
}

impl Entry {
    const fn new<W: Workflow>(name: &'static str) -> Self {
        Self {
            name,
            open: open::<W>,
            #[cfg(not(target_arch = "wasm32"))]
            declare: |types| [types.add::<W>(), types.add::<W::Output>(), types.add::<W::Progress>()],
        }
    }
}

fn open<W: Workflow>(
    request: &Value,
    files: Vec<Vec<u8>>,
    workers: usize,
    reports: Reports,
) -> Reply<Run<'static, String>> {
    let workflow: W = crate::json::read(request)?;
    Ok(Run::new(workers, files, async move |context| {
        let report = |progress: W::Progress| {
            if let Some(reports) = &reports {
                reports.borrow_mut().extend(serde_json::to_string(&progress));
            }
        };
        let output = workflow.run(context, &report).await?;
        serde_json::to_string(&output).map_err(|error| Halt::Crashed(error.to_string()))
    }))
}

/// What has happened since a workflow's last step.
#[derive(Debug, Default, Deserialize, TS)]
pub struct WorkflowNews {
    /// Since the run began.
    now_ms: f64,
    stop: Stop,
    events: Vec<TaskEvent>,
}

/// `text` is the task's progress or reply as JSON, or else why it has none.
#[derive(Debug, Deserialize, TS)]
struct TaskEvent {
    id: u32,
    #[ts(inline)]
    kind: EventKind,
    text: String,
}

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
enum EventKind {
    Progress,
    Done,
    Refused,
    Crashed,
}

/// What a host is to do next. Requests, progress and the result are JSON, which it passes on unread.
#[derive(Debug, Serialize, TS)]
pub struct WorkflowStep {
    start: Vec<TaskOrder>,
    cancel: Vec<u32>,
    progress: Vec<String>,
    /// To be shown at once.
    notices: Vec<String>,
    /// With it the run is over.
    end: Option<WorkflowEnd>,
}

#[derive(Debug, Serialize, TS)]
struct TaskOrder {
    id: u32,
    #[ts(type = "keyof Commands")]
    command: &'static str,
    request: String,
}

#[derive(Debug, Serialize, TS)]
#[serde(tag = "kind", content = "text", rename_all = "kebab-case")]
enum WorkflowEnd {
    Done(String),
    Refused(String),
    Crashed(String),
    Stopped,
}

/// One run of a workflow. The same news leads to the same steps, so a host can rebuild one that it has lost.
pub struct WorkflowRun {
    run: Run<'static, String>,
    reports: Reports,
}

impl WorkflowRun {
    /// For a host that runs `workers` tasks at once, and `listens` to progress or not.
    pub fn open(
        name: &str,
        request: &Value,
        files: Vec<Vec<u8>>,
        workers: usize,
        listens: bool,
    ) -> Reply<Self> {
        let entry = WORKFLOWS.iter().find(|entry| entry.name == name);
        let entry = entry.ok_or_else(|| format!("Unknown workflow \"{name}\"."))?;
        let reports = listens.then(Rc::default);
        Ok(Self { run: (entry.open)(request, files, workers, reports.clone())?, reports })
    }

    /// The host calls this when a task ends, when the user stops the run, and several times a second besides.
    pub fn step(&mut self, news: WorkflowNews, host: &mut dyn Host) -> Reply<WorkflowStep> {
        let event = |TaskEvent { id, kind, text }| match kind {
            EventKind::Progress => (id, Event::Progress(Payload::Json(text))),
            EventKind::Done => (id, Event::Done(Payload::Json(text))),
            EventKind::Refused => (id, Event::Refused(Problem { path: String::new(), message: text })),
            EventKind::Crashed => (id, Event::Lost(text)),
        };
        let events = news.events.into_iter().map(event).collect();
        let step = self.run.step(Input { now_ms: news.now_ms, stop: news.stop, events }, host);
        let orders = step.start.into_iter();
        let orders =
            orders.map(|(id, task)| Ok(TaskOrder { id, command: task.command(), request: task.to_json()? }));
        Ok(WorkflowStep {
            start: orders.collect::<Reply<_>>()?,
            cancel: step.cancel,
            progress: self.reports.as_ref().map(|reports| reports.take()).unwrap_or_default(),
            notices: step.notices,
            end: step.outcome.map(|outcome| match outcome {
                Ok(result) => WorkflowEnd::Done(result),
                Err(Halt::Refused(refusal)) => WorkflowEnd::Refused(refusal.message),
                Err(Halt::Crashed(cause)) => WorkflowEnd::Crashed(cause),
                Err(Halt::Stopped) => WorkflowEnd::Stopped,
            }),
        })
    }
}

/// Runs a workflow to its end on this thread.
pub fn run(name: &str, request: &Value, files: Vec<Vec<u8>>, host: &mut dyn Host) -> Reply<Value> {
    let result =
        WorkflowRun::open(name, request, files, 1, false)?.run.finish(host).map_err(Problem::from)?;
    Ok(serde_json::from_str(&result)?)
}
