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
mod report;
pub mod robustness;

pub use assessor::{Assessment, Assessor};
pub use check::{check, worst};
pub use operator::{Cutoff, Operator, Outcome};
pub use report::{CheckResult, CheckStatus, Recorder, StateReport, Violation, ViolationKind};
