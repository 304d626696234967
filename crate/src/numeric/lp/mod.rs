//! Linear programming for problems that are solved very often, with rows added as they bind.
//!
//! [`Lp`] is a bounded dual simplex that solves again from where the last solve ended. It starts on
//! a dense tableau, which is quickest while rows are few, and can go on from sparse factors.

mod basis;
mod dense;
mod factored;
mod markowitz;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;
mod vector;

pub use simplex::{Lp, LpStatus};

/// A sparse row or column: indices, each with its coefficient.
pub type Terms = Vec<(usize, f64)>;
