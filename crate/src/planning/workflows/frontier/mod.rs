//! Trade-offs between objectives, by the epsilon-constraint method.
//!
//! The work comes in rounds of independent [`Cell`]s, which `trace` spreads over the workers. The
//! first round finds the payoff table; each later one passes over a grid of caps. Every plan that any
//! cell assesses is offered to one archive, and every cell starts from that archive's best plan for it.
//! At the end each plan that is left is checked in full.

mod archive;
mod cells;
mod conclusion;
mod effort;
#[cfg(test)]
mod four_objective_tests;
mod loading;
mod scorer;
#[cfg(test)]
mod tests;
pub(crate) mod trace;
mod walk;

pub use archive::FrontierPoint;
pub use cells::{Cell, FrontierRound, round};
pub use conclusion::{FrontierResult, PointCheck, conclude, verify};
pub use effort::{FrontierEffort, effort};
pub use walk::{CellResult, CellTask, search};
