//! Exact planning: the disjunctive model, solved whole or by Benders decomposition.
//!
//! Every model built here is a relaxation of the study, so its optimum is a lower bound. The
//! assessment has the last word on each plan, and a proof is the meeting of the two.

mod balance;
mod benders;
mod design;
mod formulation;
mod lines;
mod lp_file;
mod redispatch;
mod relaxation;
mod scope;
mod spans;
mod stores;
mod whole;

pub(super) use benders::benders;
pub use lp_file::lp_file;
pub(super) use whole::{Resolve, solve};
