//! A primal-dual interior point method for sparse nonlinear programmes, with exact derivatives.
//!
//! Build a [`Programme`], give its nonlinear part as [`Terms`], and call [`solve`]. Rows may be
//! softened at a price, so that an infeasible programme gets a size of violation instead of a failure.

mod iterate;
mod kkt;
mod ldl;
mod programme;
mod solver;
#[cfg(test)]
pub(crate) mod tests;

pub use programme::{Programme, Quadratic, Row, Sink, Terms, Variable};
pub use solver::{Settings, Solution, Status, solve};
