//! Runs a plan's states under DC physics.

mod one_way;
mod operator;
pub mod schedule;
pub mod solver;
pub mod terms;
pub mod verdict;

pub use operator::DcOperator;
