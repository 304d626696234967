//! The methods that need DC physics.

use super::{DEFAULT_TIME_LIMIT_S, Ending, Trial, dc_search, exact, registry};
use crate::planning::Refusal;
use crate::study::Physics;
use exact::Resolve;

/// The shares of the time limit that a search leaves to the exact model, under `auto` and `exact`.
const PROOF_SHARE: f64 = 0.15;
const EXACT_SHARE: f64 = 0.7;

pub(super) fn auto(trial: &mut Trial) -> Result<(), Refusal> {
    let settings = &trial.model.study.search;
    if trial.model.study.physics == Physics::Ac {
        // A study that DC physics cannot run merely starts from nothing.
        let seeds = dc_search::seeds(trial, 300).unwrap_or_default();
        super::auto::search(trial, seeds.first());
        return Ok(());
    }
    let share = if registry::proves(trial.model) && settings.target.is_none() { PROOF_SHARE } else { 0.0 };
    if dc_search::auto(trial, share * settings.time_limit_s.unwrap_or(DEFAULT_TIME_LIMIT_S) * 1e3)? {
        trial.result.ending = Ending::TimeLimit;
    }
    Ok(())
}

pub(super) fn exact(trial: &mut Trial) -> Result<(), Refusal> {
    dc_search::auto(trial, EXACT_SHARE * trial.time_left_ms())?;
    exact::solve(trial, Resolve::ToTheEnd);
    Ok(())
}

pub(super) fn benders(trial: &mut Trial) -> Result<(), Refusal> {
    exact::benders(trial);
    Ok(())
}

pub(super) fn constructive(trial: &mut Trial) -> Result<(), Refusal> {
    dc_search::constructive(trial);
    Ok(())
}

/// Tries to prove the trial's best plan optimal, or to improve it.
pub(super) fn prove(trial: &mut Trial) -> Result<(), Refusal> {
    exact::solve(trial, Resolve::ForProof);
    Ok(())
}
