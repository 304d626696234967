//! From a plan to its cost and its violations.

pub mod ac;
mod assessor;
pub mod blackout;
mod built;
mod check;
pub mod criteria;
pub mod dc;
pub mod diagnosis;
mod operator;
mod pieces;
mod recorder;
mod report;
pub mod robustness;
mod suspects;

pub use assessor::{Assessment, Assessor};
pub use check::{CheckPiece, check, check_estimate_ms, check_piece, check_pieces, join_check, worst};
pub use operator::{Cutoff, Deadline, Operator, Outcome};
pub use recorder::Recorder;
pub use report::{CheckResult, CheckStatus, StateReport, Tally, Violation, ViolationKind};
