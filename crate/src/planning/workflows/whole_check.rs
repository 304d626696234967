//! The full check as one piece.

use crate::planning::evaluate::{CheckResult, check};
use crate::planning::problem::Model;
use crate::planning::{Host, Refusal, refusal};
use crate::study::{Physics, Plan, Security};

pub type CheckPiece = CheckResult;

pub fn check_pieces(model: &Model, plan: &Plan) -> Result<usize, Refusal> {
    model.choice_of(plan).map(|_| 1)
}

pub fn check_piece(model: &Model, plan: &Plan, _: usize, host: &dyn Host) -> Result<CheckPiece, Refusal> {
    check(model, plan, host)
}

pub fn join_check(_: &Model, _: &Plan, mut pieces: Vec<CheckPiece>) -> Result<CheckResult, Refusal> {
    pieces.pop().ok_or_else(|| refusal("plan", "The check has no pieces."))
}

pub fn check_estimate_ms(model: &Model, _: &Plan) -> f64 {
    let study = model.study;
    let days = model.stages.iter().flat_map(|stage| &stage.days);
    let periods: usize = days.map(|day| day.periods.len()).sum();
    let outages = if study.criteria.security == Security::None { 0 } else { study.network.corridors.len() };
    let bus_ms = if study.physics == Physics::Ac { 0.04 } else { 0.002 };
    bus_ms * (study.network.buses.len() * periods) as f64 * (1 + outages) as f64
}
