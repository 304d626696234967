//! Steps a workflow: replies go in, and the next tasks come out. Knows no workflow in particular.

mod batch;
mod context;
mod run;
mod task;

pub(crate) use batch::{Batch, ON_WORKERS, Spread, Update};
pub(crate) use context::Context;
pub(crate) use run::{Input, Run};
pub(crate) use task::{Event, Payload, Task};

use crate::planning::{Refusal, refusal};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A workflow as a host asks for it.
pub(crate) trait Workflow: DeserializeOwned + TS + 'static {
    type Output: Serialize + TS + 'static;
    type Progress: Serialize + TS + 'static;

    async fn run(self, context: &Context, report: Report<'_, Self::Progress>) -> Result<Self::Output, Halt>;
}

/// Hears a workflow's progress.
pub(crate) type Report<'a, Progress> = &'a dyn Fn(Progress);

/// The progress of work that comes in pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
pub(crate) struct Completion {
    pub done: usize,
    pub total: usize,
}

/// How far the user has gone in stopping a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Stop {
    #[default]
    No,
    /// Search no further, but check what has been found.
    Asked,
    /// The user has waited long enough. Answer at once.
    Overdue,
}

/// Why a workflow has no result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Halt {
    Refused(Refusal),
    /// It was stopped, and a part of its result would say nothing.
    Stopped,
    /// A task that it cannot do without keeps killing its worker.
    Crashed(String),
}

impl From<Refusal> for Halt {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Refused(refusal) => refusal,
            Halt::Stopped => refusal("", "The work was stopped."),
            Halt::Crashed(cause) => refusal("", cause),
        }
    }
}

/// None for work that was stopped.
pub(crate) fn unless_stopped<T>(outcome: Result<T, Halt>) -> Result<Option<T>, Halt> {
    match outcome {
        Err(Halt::Stopped) => Ok(None),
        other => other.map(Some),
    }
}
