//! What is asked. No solver, no physics.

mod candidate;
mod cost;
mod discount;
mod model;
mod notation;
mod sample;
mod sizes;
mod space;
mod stage;
mod state;
pub mod tolerance;
mod translate;

pub use candidate::{Candidate, Effect, Item, Place};
pub use cost::{Asset, Capital, Cost, Running, money, require_convex_costs};
pub use model::{Dispatch, Model, OperatingDay, OperatingPeriod, StageModel};
pub use notation::{contents, line_name, parse_plan};
pub use sizes::Sizes;
pub use space::{Choice, Space};
pub use stage::{PlannedStage, Store};
pub use state::StateKey;
