//! Requests in, progress events and a response out. Both hosts speak this and nothing else.

mod cascade;
mod command;
mod contingencies;
mod dc;
mod files;
mod flow;
mod lessons;
mod opf;
mod planning;
mod scenarios;
mod security;
#[cfg(not(target_arch = "wasm32"))]
pub mod typescript;
mod uncertainty;
mod values;
#[cfg(target_arch = "wasm32")]
pub mod wasm;
mod workflows;

pub use workflows::{WorkflowNews, WorkflowRun, WorkflowStep, run};

use crate::planning::Host;
use command::{Command, Context, Reply, Request};
use serde_json::Value;

fn commands() -> impl Iterator<Item = &'static Command> {
    [
        files::COMMANDS,
        contingencies::COMMANDS,
        flow::COMMANDS,
        opf::COMMANDS,
        planning::COMMANDS,
        security::COMMANDS,
        dc::COMMANDS,
        cascade::COMMANDS,
        scenarios::COMMANDS,
        uncertainty::COMMANDS,
        lessons::COMMANDS,
        values::COMMANDS,
        workflows::COMMANDS,
    ]
    .into_iter()
    .flatten()
}

/// Runs a command. `files` holds the bytes of any files that the request speaks of.
/// An error means bad input, and its text names the place and the cause.
pub fn call(name: &str, request: Value, files: &[Vec<u8>], host: &mut dyn Host) -> Reply<Value> {
    let command = commands().find(|command| command.name == name);
    (command.ok_or_else(|| format!("Unknown command \"{name}\"."))?.run)(
        request,
        &mut Context { files, host },
    )
}
