//! What to run next, from a study to its answer.
//!
//! Each workflow is an `async fn`, which the compiler turns into a state machine, and `machine` steps
//! it. It does light work itself, and names the heavy work as tasks. A host hands those to its workers,
//! or runs them on its own thread, and passes back the replies.

pub(crate) mod bill;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod explain;
pub(crate) mod fresh_paths;
pub mod frontier;
pub(crate) mod full;
pub(crate) mod machine;
pub(crate) mod plan;
pub(crate) mod risk;
pub mod statistics;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;

pub use plan::{Outline, PlanResult, PlanStatus, RadialSupply, conclude, outline, plan};
