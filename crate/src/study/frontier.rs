//! Which trade-off a frontier traces.

use super::{Physics, Study};
use crate::network::Review;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const MOST_CELLS: f64 = 1000.0;

/// Which trade-off a frontier traces, and how finely.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct FrontierSettings {
    /// The first is minimised in every cell of the grid; the others are capped.
    pub objectives: Vec<Objective>,
    /// Caps tried on each capped objective, evenly spaced over its range in the payoff table.
    pub grid: u32,
    /// Passes over the grid. Each starts from the plans that the last one found.
    pub passes: u32,
    /// Caps on the first objective, under each of which the second is minimised.
    pub budgets: Vec<f64>,
    /// How much each objective counts in the compromise. Empty for equal weights.
    pub weights: Vec<f64>,
    /// Plans tried in one cell in one pass. Null for a number that suits the physics.
    pub evaluations: Option<u32>,
    /// A larger frontier is thinned to this many plans, evenly. Each cell's best plan stays in any case.
    pub most_points: u32,
}

impl Default for FrontierSettings {
    fn default() -> Self {
        Self {
            objectives: vec![Objective::Cost, Objective::WorstBlackout],
            grid: 8,
            passes: 2,
            budgets: Vec::new(),
            weights: Vec::new(),
            evaluations: None,
            most_points: 200,
        }
    }
}

/// A figure by which plans are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    /// The study's whole cost.
    Cost,
    WorstBlackout,
    MeanBlackout,
    /// The cost of equipment, discounted or annualised as the study says.
    Investment,
    /// This and the next two are expected values over the scenarios.
    OperatingCost,
    SheddingCost,
    /// How far demand can grow within every limit. More is better, so its values are negated.
    LoadingFactor,
}

impl Objective {
    /// What the study lacks for this objective, if anything.
    pub fn lacks(self, study: &Study) -> Option<&'static str> {
        match self {
            Self::OperatingCost if !study.economics.operating_cost => {
                Some("The objective operating-cost needs a study that counts its operating cost.")
            }
            Self::SheddingCost if study.economics.shedding_dollars_per_mwh.is_none() => {
                Some("The objective shedding-cost needs a study that puts a price on shedding.")
            }
            Self::LoadingFactor if study.physics != Physics::Ac => {
                Some("The objective loading-factor needs AC physics.")
            }
            _ => None,
        }
    }
}

impl FrontierSettings {
    pub(super) fn review(&self, _study: &Study, review: &mut Review) {
        let count = self.objectives.len();
        let distinct = (0..count).all(|index| !self.objectives[..index].contains(&self.objectives[index]));
        let message = "A frontier needs two or more objectives, each named once.";
        review.require(count >= 2 && distinct, "frontier.objectives", message);
        review.within(self.grid.into(), [2.0, MOST_CELLS], "frontier.grid", "The frontier's grid");
        let cells = f64::from(self.grid).powi(count as i32 - 1) + self.budgets.len() as f64;
        let message = format_args!("The frontier would have {cells} cells; the limit is {MOST_CELLS}.");
        review.require(cells <= MOST_CELLS, "frontier.grid", message);
        review.within(self.passes.into(), [1.0, 100.0], "frontier.passes", "The number of passes");
        review.within(
            self.most_points.into(),
            [1.0, 10_000.0],
            "frontier.most_points",
            "The most plans to keep",
        );
        let evaluations = self.evaluations.map_or(1.0, f64::from);
        review.positive(evaluations, "frontier.evaluations", "The evaluation budget");
        for (index, &budget) in self.budgets.iter().enumerate() {
            review.not_negative(budget, format_args!("frontier.budgets.{index}"), "A budget");
        }
        if self.weights.is_empty() {
            return;
        }
        let message = format_args!("There are {} weights for {count} objectives.", self.weights.len());
        review.require(self.weights.len() == count, "frontier.weights", message);
        for (index, &weight) in self.weights.iter().enumerate() {
            review.not_negative(
                weight,
                format_args!("frontier.weights.{index}"),
                format_args!("The weight of objective {}", index + 1),
            );
        }
        review.positive(self.weights.iter().sum(), "frontier.weights", "The sum of the weights");
    }
}
