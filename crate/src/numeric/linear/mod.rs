//! Sparse linear systems whose pattern stays fixed while their values change.
//!
//! A [`Pattern`] orders the unknowns and lays out the elimination once. A [`SparseLu`] then factors
//! any values on it, real, complex or 2x2 blocks, without searching or allocating.

mod entry;
mod lu;
mod pair;
mod pattern;
mod pivoted;
#[cfg(test)]
mod tests;

pub use entry::{Block, Entry};
pub use lu::{Singular, SparseLu};
pub use pair::Pair;
pub use pattern::Pattern;
