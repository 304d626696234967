//! What to run next, from a study to its answer.

pub mod frontier;
mod plan;
pub mod statistics;

pub use plan::{Outline, PlanResult, PlanStatus, conclude, outline, plan};
