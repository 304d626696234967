//! Planning under DC physics: the operator that assesses a plan, the searches, and the exact methods.

mod exact;
mod operator;
mod schedule;
mod search;
mod solver;
mod suspects;
mod terms;
#[cfg(test)]
mod tests;
mod verdict;

pub use exact::lp_file;
pub use search::seeds;

use super::conclusion::DEFAULT_TIME_LIMIT_S;
use super::{Ending, Model, Operator, Refusal, Trial};
use crate::study::Method;
use exact::Resolve;

/// The shares of the time limit that a search leaves to the exact model, under `auto` and `exact`.
const PROOF_SHARE: f64 = 0.15;
const EXACT_SHARE: f64 = 0.7;

pub(super) fn operator<'m>(model: &'m Model<'m>) -> Result<Box<dyn Operator + 'm>, Refusal> {
    Ok(Box::new(operator::DcOperator::new(model)))
}

/// Runs one trial of `auto`, `exact`, `benders` or `constructive`.
pub(super) fn search(trial: &mut Trial) -> Result<(), Refusal> {
    let settings = &trial.model.study.search;
    match settings.method {
        Method::Constructive => search::constructive(trial),
        Method::Benders => exact::benders(trial),
        Method::Exact => {
            search::auto(trial, EXACT_SHARE * trial.time_left_ms())?;
            exact::solve(trial, Resolve::ToTheEnd);
        }
        _ => {
            let share = if proves(trial.model) && settings.target.is_none() { PROOF_SHARE } else { 0.0 };
            if search::auto(trial, share * settings.time_limit_s.unwrap_or(DEFAULT_TIME_LIMIT_S) * 1e3)? {
                trial.result.ending = Ending::TimeLimit;
            }
        }
    }
    Ok(())
}

/// Whether the study's search is followed by a proof, which needs a mixed-integer solver.
pub(super) fn proves(model: &Model) -> bool {
    model.study.search.method == Method::Auto && model.study.search.prove
}

/// Tries to prove the trial's best plan optimal, or to improve it.
pub(super) fn prove(trial: &mut Trial) -> Result<(), Refusal> {
    exact::solve(trial, Resolve::ForProof);
    Ok(())
}
