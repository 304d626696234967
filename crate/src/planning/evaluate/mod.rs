//! From a plan to its cost and its violations.

pub mod ac;
mod assessor;
mod at_risk;
mod base_case;
pub mod blackout;
mod built;
mod built_hours;
mod check;
pub mod contingency_report;
pub mod criteria;
pub mod dc;
pub mod diagnosis;
pub mod existing;
mod operator;
mod pieces;
mod recorder;
mod report;
pub mod robustness;
pub mod secure_dispatch;
mod suspects;
pub mod transfer;

pub use assessor::{Assessment, Assessor};
pub use at_risk::LoadAtRisk;
pub use check::{CheckPiece, check, check_estimate_ms, check_piece, check_pieces, join_check, worst};
pub use operator::{Cutoff, Deadline, Operator, Outcome};
pub(crate) use recorder::Observer;
pub use recorder::Recorder;
pub use report::{CheckResult, CheckStatus, StateReport, Tally, Violation, ViolationKind};
