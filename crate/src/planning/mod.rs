//! Finding and checking plans. Each part uses only those declared above it.
//!
//! `problem` states what is asked: a [`Model`] is a study made ready, and a plan is a [`Choice`] over
//! its [`Space`]. In `evaluate`, the [`Assessor`] is the one judge of choices, and leaves the physics
//! to an [`Operator`]. Every method of `solve` searches through a [`Trial`]. `workflows` say what to run next.

mod host;

pub(crate) mod problem;

pub(crate) mod evaluate;

pub(crate) mod solve;

pub(crate) mod workflows;

#[cfg(test)]
mod tests;

#[allow(deprecated)]
pub use crate::compat::{Bar, Situation, ac, dc, methods};
pub use evaluate::existing::{AcceptedKind, AcceptedViolation};
pub use evaluate::{
    Assessment, Assessor, CheckResult, CheckStatus, Cutoff, LoadAtRisk, Operator, Outcome, Recorder,
    StateReport, Tally, Violation, ViolationKind, blackout, check, criteria, robustness,
};
pub use host::{Host, Quiet};
pub use problem::{
    Choice, Cost, Dispatch, Item, Model, OperatingDay, OperatingPeriod, PlannedStage, Sizes, Space,
    StageModel, StateKey, Store, parse_plan,
};
pub(crate) use problem::{money, require_convex_costs};
pub use solve::{Ending, Incumbent, Proof, Trial, TrialResult, lp_file};
pub use workflows::{
    Outline, PlanResult, PlanStatus, RadialSupply, conclude, frontier, outline, plan, statistics,
};

use crate::network::Problem;

/// Why a study cannot be run. A study that runs and has no solution is a status instead.
pub type Refusal = Problem;

fn refusal(path: &str, message: impl Into<String>) -> Refusal {
    Problem { path: path.into(), message: message.into() }
}
