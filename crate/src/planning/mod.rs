//! Finding and checking plans.
//!
//! A [`Model`] is a study made ready. A plan is a [`Choice`] over its [`Space`]. The [`Assessor`]
//! is the one judge of choices; it leaves the physics to an [`Operator`]. Every method searches
//! through a [`Trial`], and [`conclude`] checks the best trial's plan in full.

pub mod ac;
mod assessor;
pub mod blackout;
mod built;
mod conclusion;
mod cost;
pub mod criteria;
pub mod dc;
mod diagnosis;
pub mod frontier;
mod host;
pub mod methods;
mod model;
mod notation;
mod operator;
mod report;
pub mod robustness;
mod sample;
mod situation;
mod space;
#[cfg(test)]
mod staged_tests;
pub mod statistics;
mod translate;
mod trial;

pub use assessor::{Assessment, Assessor};
pub(crate) use conclusion::money;
pub use conclusion::{Outline, PlanResult, PlanStatus, check, conclude, outline, plan};
pub use cost::Cost;
pub use host::{Host, Quiet};
pub use model::{Dispatch, Model, OperatingDay, OperatingPeriod, StageModel};
pub use notation::parse_plan;
pub use operator::{Bar, Operator, Outcome, Sizes};
pub use report::{CheckResult, CheckStatus, Recorder, StateKey, StateReport, Violation, ViolationKind};
pub use situation::{Situation, Store};
pub use space::{Choice, Item, Space};
pub use trial::{Ending, Incumbent, Proof, Trial, TrialResult};

use crate::network::Problem;

/// Why a study cannot be run. A study that runs and has no solution is a status instead.
pub type Refusal = Problem;

fn refusal(path: &str, message: impl Into<String>) -> Refusal {
    Problem { path: path.into(), message: message.into() }
}
