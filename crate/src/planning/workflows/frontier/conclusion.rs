//! The finished frontier: every point checked in full, and the choices that can be read from it.

use super::archive::Archive;
use super::cells::{anchors, archive_of, budgets, grid};
use super::scorer::{ObjectiveLabel, Scorer};
use super::{Cell, FrontierPoint};
use crate::planning::evaluate::{CheckStatus, check};
use crate::planning::problem::Model;
use crate::planning::solve::Ending;
use crate::planning::workflows::PlanStatus;
use crate::planning::{Host, Refusal};
use crate::study::{FrontierSettings, Plan, Study};
use crate::wording::figure;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Checked plans, none of which beats another. A search found them: better ones may exist.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct FrontierResult {
    pub status: PlanStatus,
    pub summary: String,
    pub objectives: Vec<ObjectiveLabel>,
    /// In rising order of the first objective.
    pub points: Vec<FrontierPoint>,
    /// By objective: the point that is best in it. Their values are the payoff table.
    pub payoff: Vec<usize>,
    /// The epsilon grid, and the study's budgets.
    pub cells: Vec<CellChoice>,
    pub budgets: Vec<CellChoice>,
    /// By point and objective: 1 at the best value on the frontier, 0 at the worst.
    pub memberships: Vec<Vec<f64>>,
    /// The point with the greatest weighted sum of memberships.
    pub compromise: Option<usize>,
    pub notes: Vec<String>,
    /// Points whose full check a stop cut off, with the search's values if it has any. They may fail.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[ts(as = "Option<Vec<FrontierPoint>>", optional)]
    pub unchecked: Vec<FrontierPoint>,
    /// The workflow fills in these three.
    pub ending: Ending,
    pub evaluations: u32,
    pub elapsed_ms: f64,
}

/// The best point within a cell's caps. Null if none is.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct CellChoice {
    pub limits: Vec<Option<f64>>,
    pub point: Option<usize>,
}

/// A plan after its full check: a point, or why it is none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum PointCheck {
    Passed(Box<FrontierPoint>),
    Failed(String),
}

/// Checks a plan afresh, and works out its values from that check alone.
pub fn verify(model: &Model, plan: &Plan, host: &dyn Host) -> Result<PointCheck, Refusal> {
    let checked = check(model, plan, host)?;
    if checked.status != CheckStatus::Feasible {
        let note = format!("A plan that the search accepted failed the full check. {}", checked.summary);
        return Ok(PointCheck::Failed(note));
    }
    let (choice, sizes) = model.choice_of(&checked.plan)?;
    let values = Scorer::new(model, &[])?.values_of_checked(&choice, checked.cost, sizes);
    Ok(PointCheck::Passed(Box::new(FrontierPoint { plan: checked.plan, cost: checked.cost, values })))
}

/// Reports the plans that passed and are still unbeaten.
pub fn conclude(study: &Study, verdicts: Vec<PointCheck>) -> Result<FrontierResult, Refusal> {
    let model = Model::at_forecast(study)?;
    let (settings, mut points, mut notes) = (&study.frontier, Vec::new(), Vec::new());
    for verdict in verdicts {
        match verdict {
            PointCheck::Passed(point) => points.push(*point),
            PointCheck::Failed(note) => notes.push(note),
        }
    }
    let archive = archive_of(settings, points)?;
    let is_empty = archive.points.is_empty();
    let choose = |cells: Vec<Cell>| {
        cells.into_iter().map(|cell| CellChoice { point: cell.best(&archive), limits: cell.limits }).collect()
    };
    let objectives: Vec<_> =
        settings.objectives.iter().map(|&objective| ObjectiveLabel::new(&model, objective)).collect();
    let memberships = memberships(&archive);
    Ok(FrontierResult {
        status: if is_empty { PlanStatus::NotFound } else { PlanStatus::Feasible },
        summary: summary(&objectives, &archive),
        objectives,
        payoff: anchors(settings).iter().filter_map(|cell| cell.best(&archive)).collect(),
        cells: if is_empty { Vec::new() } else { choose(grid(settings, &archive)) },
        budgets: choose(budgets(settings)),
        compromise: compromise(settings, &memberships),
        memberships,
        points: archive.points,
        notes,
        unchecked: Vec::new(),
        ending: Ending::Finished,
        evaluations: 0,
        elapsed_ms: 0.0,
    })
}

fn memberships(archive: &Archive) -> Vec<Vec<f64>> {
    let membership = |(objective, &value): (usize, &f64)| {
        let [best, worst] = archive.range(objective);
        if worst > best { (worst - value) / (worst - best) } else { 1.0 }
    };
    archive.points.iter().map(|point| point.values.iter().enumerate().map(membership).collect()).collect()
}

/// Of equals, the first.
fn compromise(settings: &FrontierSettings, memberships: &[Vec<f64>]) -> Option<usize> {
    let weight = |objective: usize| settings.weights.get(objective).copied().unwrap_or(1.0);
    let sum =
        |point: usize| memberships[point].iter().enumerate().map(|(k, share)| weight(k) * share).sum::<f64>();
    (0..memberships.len()).reduce(|best, point| if sum(point) > sum(best) { point } else { best })
}

fn summary(objectives: &[ObjectiveLabel], archive: &Archive) -> String {
    let amount = |objective: usize, value: f64| {
        format!("{} {}", figure(objectives[objective].sign * value), objectives[objective].unit)
            .trim_end()
            .to_string()
    };
    let name = |objective: usize| objectives[objective].name.to_lowercase();
    let trend = |objective: usize| {
        let values = |point: Option<&FrontierPoint>| {
            point.map(|point| objectives[objective].sign * point.values[objective])
        };
        if values(archive.points.last()) > values(archive.points.first()) { "rises" } else { "falls" }
    };
    match &archive.points[..] {
        [] => "No feasible plan was found, which does not prove that none exists.".into(),
        [only] => {
            let values: Vec<_> = only
                .values
                .iter()
                .enumerate()
                .map(|(k, &value)| format!("{} {}", name(k), amount(k, value)))
                .collect();
            format!("One plan is the best found in every objective: {}.", values.join(", "))
        }
        [first, .., last] if objectives.len() == 2 => format!(
            "{} plans, none better than another in both objectives. As the {} {} from {} to {}, the {} {} from {} to {}.",
            archive.points.len(),
            name(0),
            trend(0),
            amount(0, first.values[0]),
            amount(0, last.values[0]),
            name(1),
            trend(1),
            amount(1, first.values[1]),
            amount(1, last.values[1]),
        ),
        points => format!(
            "{} plans, none better than another in all {} objectives.",
            points.len(),
            objectives.len()
        ),
    }
}
