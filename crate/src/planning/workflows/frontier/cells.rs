//! The single-objective problems that a frontier is made of.

use super::FrontierPoint;
use super::archive::{Archive, is_within};
use super::effort::time_limit_s;
use super::scorer::Scorer;
use crate::planning::problem::Model;
use crate::planning::{Refusal, refusal};
use crate::study::FrontierSettings;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Minimise one objective, with caps on others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Cell {
    /// Its index among the study's objectives.
    pub minimise: usize,
    /// By objective. Null for no cap.
    pub limits: Vec<Option<f64>>,
}

/// One round of work.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct FrontierRound {
    /// Those of the points given that no other beats.
    pub points: Vec<FrontierPoint>,
    /// Empty when the frontier is finished.
    pub cells: Vec<Cell>,
    /// The cells of all rounds together, at most.
    pub total_cells: usize,
    /// For the whole frontier.
    pub time_limit_s: f64,
}

impl Cell {
    /// The archive's best point within the caps. Of equals, the one that is first in the archive.
    pub(super) fn best(&self, archive: &Archive) -> Option<usize> {
        let values = |index: usize| &archive.points[index].values;
        let fits = |&index: &usize| {
            values(index)
                .iter()
                .zip(&self.limits)
                .all(|(&value, limit)| limit.is_none_or(|limit| is_within(value, limit)))
        };
        let value = |index: usize| values(index)[self.minimise];
        (0..archive.points.len()).filter(fits).min_by(|&a, &b| value(a).total_cmp(&value(b)))
    }

    /// The best point, or if none is within the caps, the one that passes them by least.
    pub(super) fn nearest(&self, archive: &Archive) -> Option<usize> {
        let scales: Vec<f64> = (0..self.limits.len()).map(|objective| archive.scale(objective)).collect();
        let excess = |index: usize| {
            let capped = archive.points[index].values.iter().zip(&self.limits).zip(&scales);
            capped
                .filter_map(|((value, limit), scale)| Some((value - (*limit)?).max(0.0) / scale))
                .sum::<f64>()
        };
        self.best(archive)
            .or_else(|| (0..archive.points.len()).min_by(|&a, &b| excess(a).total_cmp(&excess(b))))
    }
}

/// The cells of round `number`, given all the points that earlier rounds found.
pub fn round(model: &Model, number: u32, points: Vec<FrontierPoint>) -> Result<FrontierRound, Refusal> {
    let (study, settings) = (model.study, &model.study.frontier);
    Scorer::new(model, &[])?;
    let mut archive = archive_of(settings, points)?;
    let every_cell = [anchors(settings), grid(settings, &archive), budgets(settings)].concat();
    let winners: Vec<usize> = every_cell.iter().filter_map(|cell| cell.best(&archive)).collect();
    archive.thin(&winners, settings.most_points as usize);
    let cells = match number {
        0 => anchors(settings),
        _ if number > settings.passes || archive.points.is_empty() => Vec::new(),
        _ => [grid(settings, &archive), budgets(settings)].concat(),
    };
    Ok(FrontierRound {
        points: archive.points,
        cells,
        total_cells: settings.objectives.len() + settings.passes as usize * cells_in_a_pass(settings),
        time_limit_s: time_limit_s(study),
    })
}

pub(super) fn cells_in_a_pass(settings: &FrontierSettings) -> usize {
    (settings.grid as usize).pow(settings.objectives.len() as u32 - 1) + settings.budgets.len()
}

pub(super) fn archive_of(
    settings: &FrontierSettings,
    points: Vec<FrontierPoint>,
) -> Result<Archive, Refusal> {
    if points.iter().any(|point| point.values.len() != settings.objectives.len()) {
        return Err(refusal("frontier.objectives", "A point does not have one value for each objective."));
    }
    Ok(points.into_iter().collect())
}

/// Each objective on its own: the rows of the payoff table.
pub(super) fn anchors(settings: &FrontierSettings) -> Vec<Cell> {
    let count = settings.objectives.len();
    (0..count).map(|minimise| Cell { minimise, limits: vec![None; count] }).collect()
}

/// The first objective under every combination of caps on the others. Each one's caps run evenly
/// from its worst value in the payoff table to its best.
pub(super) fn grid(settings: &FrontierSettings, archive: &Archive) -> Vec<Cell> {
    let payoff: Vec<usize> = anchors(settings).iter().filter_map(|cell| cell.best(archive)).collect();
    let mut cells = vec![Cell { minimise: 0, limits: vec![None] }];
    for objective in 1..settings.objectives.len() {
        let best = archive.range(objective)[0];
        let worst = payoff.iter().map(|&point| archive.points[point].values[objective]).fold(best, f64::max);
        let caps = (0..settings.grid)
            .map(|step| worst + (best - worst) * f64::from(step) / f64::from(settings.grid - 1));
        let capped =
            |cell: &Cell, cap| Cell { minimise: 0, limits: [&cell.limits[..], &[Some(cap)]].concat() };
        cells = cells.iter().flat_map(|cell| caps.clone().map(move |cap| capped(cell, cap))).collect();
    }
    cells
}

/// The second objective under each budget.
pub(super) fn budgets(settings: &FrontierSettings) -> Vec<Cell> {
    let within = |&budget: &f64| {
        let limits = (0..settings.objectives.len()).map(|objective| (objective == 0).then_some(budget));
        Cell { minimise: 1, limits: limits.collect() }
    };
    settings.budgets.iter().map(within).collect()
}
