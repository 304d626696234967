//! Runs a plan's states under DC physics.

mod cuts;
mod one_way;
mod operator;
mod redispatch;
pub mod schedule;
mod screen;
mod secure;
pub mod solver;
pub mod terms;
pub mod verdict;

pub use operator::DcOperator;
