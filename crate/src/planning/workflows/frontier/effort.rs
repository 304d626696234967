//! How much work a frontier takes.

use super::Cell;
use super::cells::{anchors, cells_in_a_pass};
use super::scorer::Scorer;
use crate::planning::problem::Model;
use crate::planning::{Host, Refusal};
use crate::study::{Physics, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const DC_EVALUATIONS: u32 = 3000;
const AC_EVALUATIONS: u32 = 100;
const DC_TIME_LIMIT_S: f64 = 60.0;
const AC_TIME_LIMIT_S: f64 = 900.0;

/// A guess at the work of an AC frontier, in seconds on one worker.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct FrontierEffort {
    pub search_s: f64,
    /// The search ends here in any case. The checks follow it.
    pub time_limit_s: f64,
    pub check_s: f64,
}

pub(super) fn time_limit_s(study: &Study) -> f64 {
    let default = if study.physics == Physics::Ac { AC_TIME_LIMIT_S } else { DC_TIME_LIMIT_S };
    study.search.time_limit_s.unwrap_or(default)
}

/// The plans that a cell may try. The whole grid hangs on the payoff table, so its rows get more as
/// the grid gains dimensions.
pub(super) fn evaluations(study: &Study, cell: &Cell) -> u32 {
    let plain = plain_evaluations(study);
    if cell.limits.iter().any(Option::is_some) {
        return plain;
    }
    plain.saturating_mul(study.frontier.grid.pow(cell.limits.len() as u32 - 2))
}

fn plain_evaluations(study: &Study) -> u32 {
    let default = if study.physics == Physics::Ac { AC_EVALUATIONS } else { DC_EVALUATIONS };
    study.frontier.evaluations.unwrap_or(default)
}

/// Times one step of a search, and multiplies. None under DC physics, where most plans are dropped
/// after a sliver of that work, so that one step says little.
pub fn effort(model: &Model, host: &dyn Host) -> Result<Option<FrontierEffort>, Refusal> {
    let (study, settings) = (model.study, &model.study.frontier);
    let searched = model.for_search();
    let mut scorer = Scorer::new(&searched, &[])?;
    if study.physics != Physics::Ac {
        return Ok(None);
    }
    // One of everything is the plan most likely to work. The step then takes away one item.
    let mut choice = model.space.empty();
    choice[..model.space.items.len()].fill(1);
    scorer.score(&choice, &|_| true);
    choice.iter_mut().take(1).for_each(|amount| *amount = 0);
    let started = host.now_ms();
    scorer.score(&choice, &|_| true);
    let plan_s = (host.now_ms() - started) / 1e3;

    let payoff: f64 = anchors(settings).iter().map(|cell| f64::from(evaluations(study, cell))).sum();
    let cells = (settings.passes as usize * cells_in_a_pass(settings)) as f64;
    let plans = payoff + cells * (f64::from(plain_evaluations(study)) + 1.0);
    let scenarios = model.stages[0].days.day_count() / study.operation.days.len().max(1);
    let check_s = plan_s * if model.samples_outages() { scenarios as f64 } else { 1.0 };
    Ok(Some(FrontierEffort {
        // A move seldom changes every stage, as that step did.
        search_s: plan_s * plans * (1.0 + 1.0 / model.space.stages as f64) / 2.0,
        time_limit_s: time_limit_s(study),
        check_s: check_s * cells.min(settings.most_points.into()),
    }))
}
