//! Heuristic search under DC physics: build by a hybrid model, prune, swap, and ruin to build again.

mod auto;
mod constructive;
mod hybrid;
mod improve;
mod places;
mod region;
mod regional;
mod repair;
mod survey;
mod walker;

pub(super) use auto::auto;
pub use auto::seeds;
pub(super) use constructive::constructive;
pub(super) use walker::Walker;
