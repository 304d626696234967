//! What is asked. No solver, no physics.

mod calendar;
mod candidate;
mod contingency;
mod cost;
mod discount;
mod dispatch;
mod model;
mod notation;
mod profiles;
mod redispatch;
mod sample;
mod security;
mod sizes;
mod space;
mod stage;
mod state;
mod storage;
pub mod tolerance;
mod translate;

pub use calendar::{Calendar, OperatingDay, OperatingPeriod};
pub use candidate::{Candidate, Effect, Item, Place};
pub use cost::{Asset, Capital, Cost, Running, money, require_convex_costs};
pub use dispatch::{Dispatch, OutputFloor};
pub use model::{Model, Purpose, StageModel};
pub use notation::{contents, parse_plan};
pub use redispatch::{Injections, Redispatch, Row};
pub use security::{Allowance, Easing, SecurityRules};
pub use sizes::Sizes;
pub use space::{Choice, Space};
pub use stage::PlannedStage;
pub use state::StateKey;
pub use storage::{Quantity, StorageRow, Store};
