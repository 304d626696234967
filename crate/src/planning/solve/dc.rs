//! The methods that need DC physics.

use super::{DEFAULT_TIME_LIMIT_S, Ending, Trial, dc_search, exact};
use crate::planning::Refusal;
use crate::planning::problem::Model;
use crate::study::Method;
use exact::Resolve;

/// The shares of the time limit that a search leaves to the exact model, under `auto` and `exact`.
const PROOF_SHARE: f64 = 0.15;
const EXACT_SHARE: f64 = 0.7;

/// Runs one trial of `auto`, `exact`, `benders` or `constructive`.
pub(super) fn search(trial: &mut Trial) -> Result<(), Refusal> {
    let settings = &trial.model.study.search;
    match settings.method {
        Method::Constructive => dc_search::constructive(trial),
        Method::Benders => exact::benders(trial),
        Method::Exact => {
            dc_search::auto(trial, EXACT_SHARE * trial.time_left_ms())?;
            exact::solve(trial, Resolve::ToTheEnd);
        }
        _ => {
            let share = if proves(trial.model) && settings.target.is_none() { PROOF_SHARE } else { 0.0 };
            if dc_search::auto(trial, share * settings.time_limit_s.unwrap_or(DEFAULT_TIME_LIMIT_S) * 1e3)? {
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
