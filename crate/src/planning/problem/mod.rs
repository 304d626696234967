//! What is asked. No solver, no physics.

mod cost;
mod model;
mod notation;
mod sample;
mod sizes;
mod space;
mod stage;
mod state;
mod translate;

pub use cost::{Capital, Cost, Running, money};
pub use model::{Dispatch, Model, OperatingDay, OperatingPeriod, StageModel};
pub use notation::{contents, parse_plan};
pub use sizes::Sizes;
pub use space::{Choice, Item, Space};
pub use stage::{PlannedStage, Store};
pub use state::StateKey;
