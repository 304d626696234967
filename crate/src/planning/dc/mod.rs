//! Planning under DC physics: the operator that assesses a plan, the searches, and the exact methods.

mod exact;
mod operator;
mod schedule;
mod search;
mod solver;
mod terms;
#[cfg(test)]
mod tests;
mod verdict;

pub use exact::lp_file;
pub use search::seeds;

use super::{Model, Operator, Refusal, Trial};
use crate::study::Method;
use exact::Resolve;
use search::Effort;

pub(super) fn operator<'m>(model: &'m Model<'m>) -> Result<Box<dyn Operator + 'm>, Refusal> {
    Ok(Box::new(operator::DcOperator::new(model)))
}

/// Runs one trial of `auto`, `exact`, `benders` or `constructive`.
pub(super) fn search(trial: &mut Trial) -> Result<(), Refusal> {
    match trial.model.study.search.method {
        Method::Constructive => search::constructive(trial),
        Method::Benders => exact::benders(trial),
        Method::Exact => {
            search::auto(trial, Effort::Brief)?;
            exact::solve(trial, Resolve::ToTheEnd);
        }
        _ => search::auto(trial, Effort::Full)?,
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
