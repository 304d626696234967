//! One table entry serves both dispatch and the generated TypeScript types.

use crate::planning::Host;
use crate::planning::workflows::machine::Task;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use ts_rs::TS;

pub type Reply<T> = Result<T, Box<dyn std::error::Error>>;

/// What comes with a request.
pub(super) struct Context<'a> {
    pub files: &'a [Vec<u8>],
    pub host: &'a mut dyn Host,
}

/// The body of a command.
pub(super) trait Request: DeserializeOwned + TS + 'static {
    type Response: Serialize + TS + 'static;
    /// What it reports to the host while it runs; `()` for nothing.
    type Progress: TS + 'static;

    fn run(self, context: &mut Context) -> Reply<Self::Response>;
}

impl<T> Request for T
where
    T: Task<Reply: Serialize + TS, Progress: TS> + DeserializeOwned + TS,
{
    type Response = T::Reply;
    type Progress = <T as Task>::Progress;

    fn run(self, context: &mut Context) -> Reply<T::Reply> {
        Ok(Task::run(self, context.host)?)
    }
}

pub(super) struct Command {
    pub name: &'static str,
    pub run: fn(Value, &mut Context) -> Reply<Value>,
    #[cfg(not(target_arch = "wasm32"))]
    pub declare: fn(&mut super::typescript::Declarations) -> [String; 3],
}

impl Command {
    pub const fn new<R: Request>(name: &'static str) -> Self {
        Self {
            name,
            run: run::<R>,
            #[cfg(not(target_arch = "wasm32"))]
            declare: |types| [types.add::<R>(), types.add::<R::Response>(), types.add::<R::Progress>()],
        }
    }

    pub const fn task<T: Task + Request>() -> Self {
        Self::new::<T>(T::COMMAND)
    }
}

fn run<R: Request>(request: Value, context: &mut Context) -> Reply<Value> {
    let typed: R = crate::json::read(&request)?;
    // A large network is many times larger as JSON.
    drop(request);
    Ok(serde_json::to_value(typed.run(context)?)?)
}
