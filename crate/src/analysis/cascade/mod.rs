//! Cascading failures: a trigger opens circuits, the grid settles, overloads trip, and so on.

mod ac;
mod balance;
mod dc;
mod dispatch;
mod simulator;
mod state;
#[cfg(test)]
pub(crate) mod tests;
mod trigger;

pub use simulator::{Simulator, Start};
pub use state::{LossCause, State};
pub(crate) use trigger::Disturbance;
pub use trigger::{Opening, Trigger, triggers};
