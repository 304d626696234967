//! Which method serves which study.

use super::{Trial, TrialResult, auto, dc, population, seeds};
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::Model;
use crate::planning::{Host, Refusal, refusal};
use crate::study::{Method, Physics, Plan};

/// DC assessments spent on a start for an AC search.
const SEED_EVALUATIONS: u32 = 300;

/// Runs one trial of the study's method.
pub fn search(
    model: &Model,
    number: u32,
    time_limit_ms: f64,
    host: &mut dyn Host,
) -> Result<TrialResult, Refusal> {
    review(model)?;
    let model = &*model.for_search();
    let mut trial = Trial::new(model, number, time_limit_ms, host)?;
    match (model.study.search.method, model.study.physics) {
        (Method::Auto, Physics::Ac) => {
            // A study that DC physics cannot run merely starts from nothing.
            let seeds = seeds(&mut trial, SEED_EVALUATIONS).unwrap_or_default();
            auto::search(&mut trial, seeds.first());
        }
        (Method::Auto | Method::Exact | Method::Benders | Method::Constructive, _) => dc::search(&mut trial)?,
        _ => population::search(&mut trial)?,
    }
    Ok(trial.finish())
}

/// Whether [`prove`] follows the trials.
pub fn proves(model: &Model) -> bool {
    model.study.physics != Physics::Ac && dc::proves(model)
}

/// Runs the proof as trial `number`, starting from the best plan that the trials found.
pub fn prove(
    model: &Model,
    number: u32,
    start: Option<&Plan>,
    time_limit_ms: f64,
    host: &mut dyn Host,
) -> Result<TrialResult, Refusal> {
    let mut trial = Trial::new(model, number, time_limit_ms, host)?;
    if let Some(plan) = start {
        trial.assess(&model.choice_of(plan)?.0, Cutoff::NONE);
    }
    dc::prove(&mut trial)?;
    Ok(trial.finish())
}

/// Refuses a method that cannot serve the study.
pub fn review(model: &Model) -> Result<(), Refusal> {
    let name = match model.study.search.method {
        Method::Exact => "exact",
        Method::Benders => "benders",
        Method::Constructive => "constructive",
        _ => return Ok(()),
    };
    if model.study.physics != Physics::Ac {
        return Ok(());
    }
    let message = format!(
        "The method {name} needs linear equations, and AC physics is not linear. Use DC physics, or one of \
         auto, so, sca, so-sca-parallel, so-sca-series, pso, cbga and mabc."
    );
    Err(refusal("search.method", message))
}

/// Whether one trial is like any other, so that more would add nothing.
pub fn is_deterministic(method: Method) -> bool {
    matches!(method, Method::Exact | Method::Benders | Method::Constructive)
}
