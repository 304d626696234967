//! Planning under DC physics.

mod operator;
mod schedule;
mod search;
mod solver;
mod terms;
#[cfg(test)]
mod tests;
mod verdict;

pub use search::seeds;

use super::{Model, Operator, Refusal, refusal};
use crate::study::Method;

pub(super) fn operator<'m>(model: &'m Model<'m>) -> Result<Box<dyn Operator + 'm>, Refusal> {
    Ok(Box::new(operator::DcOperator::new(model)))
}

/// Runs one trial of `auto`, `exact`, `benders` or `constructive`.
pub(super) fn search(trial: &mut super::Trial) -> Result<(), Refusal> {
    match trial.model.study.search.method {
        Method::Constructive => search::constructive(trial),
        Method::Auto => search::auto(trial, search::Effort::Full)?,
        _ => return Err(refusal("search.method", "This method is not available.")),
    }
    Ok(())
}

/// Whether the study's search is followed by a proof, which needs a mixed-integer solver.
pub(super) fn proves(_model: &Model) -> bool {
    false
}

/// Tries to prove the trial's best plan optimal, or to improve it.
pub(super) fn prove(_trial: &mut super::Trial) -> Result<(), Refusal> {
    Ok(())
}
