//! A request that a workflow has a worker run, and what comes back.

use super::Halt;
use crate::planning::{Host, Refusal};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::any::Any;

/// Its reply depends on its fields alone, time allowing, so any worker may run it, and run it again.
pub(crate) trait Task: Serialize + 'static {
    /// Its name among the engine's commands.
    const COMMAND: &'static str;
    type Reply: DeserializeOwned + 'static;
    /// What it reports to the host while it runs; `()` for nothing.
    type Progress: DeserializeOwned + 'static;

    fn run(self, host: &mut dyn Host) -> Result<Self::Reply, Refusal>;
}

/// A task of any type.
pub(crate) trait AnyTask {
    fn command(&self) -> &'static str;
    fn to_json(&self) -> serde_json::Result<String>;
    fn run_here(self: Box<Self>, host: &mut dyn Host) -> Event;
}

impl<T: Task> AnyTask for T {
    fn command(&self) -> &'static str {
        T::COMMAND
    }

    fn to_json(&self) -> serde_json::Result<String> {
        serde_json::to_string(self)
    }

    fn run_here(self: Box<Self>, host: &mut dyn Host) -> Event {
        self.run(host).map_or_else(Event::Refused, |reply| Event::Done(Payload::Typed(Box::new(reply))))
    }
}

/// News of one task.
pub(crate) enum Event {
    Progress(Payload),
    Done(Payload),
    Refused(Refusal),
    /// Its worker died.
    Lost(String),
}

/// A reply or a progress event: as it is from this thread, and as JSON from a worker.
pub(crate) enum Payload {
    Typed(Box<dyn Any>),
    Json(String),
}

impl Payload {
    pub(super) fn read<T: DeserializeOwned + 'static>(self) -> Result<T, Halt> {
        let read = match self {
            Self::Typed(value) => {
                value.downcast().map(|value| *value).map_err(|_| "It has another type.".into())
            }
            Self::Json(text) => serde_json::from_str(&text)
                .map_err(|error| error.to_string())
                .and_then(|value| crate::json::read(&value).map_err(|misfit| misfit.to_string())),
        };
        read.map_err(|cause| Halt::Crashed(format!("A worker's reply cannot be read. {cause}")))
    }
}
