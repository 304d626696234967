//! Linear programming for small problems that are solved very often.
//!
//! [`Lp`] is a bounded dual simplex on a dense tableau. It suits many columns and few rows: add
//! only the rows that turn out to bind, and solve again from where the last solve ended.

mod simplex;
mod tableau;
#[cfg(test)]
mod tests;

pub use simplex::{Lp, LpStatus};
