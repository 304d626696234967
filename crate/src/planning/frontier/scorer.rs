//! The value of each objective for a plan.

use crate::planning::blackout::{Gauge, Reading};
use crate::planning::{Assessor, Bar, Cost, Model, Refusal, Situation, Sizes};
use crate::study::{Objective, Physics, Study};
use serde::Serialize;
use ts_rs::TS;

/// An objective as a reader meets it.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct ObjectiveLabel {
    pub objective: Objective,
    pub name: String,
    pub unit: String,
}

impl ObjectiveLabel {
    pub(super) fn new(study: &Study, objective: Objective) -> Self {
        let (name, unit) = match objective {
            Objective::Cost => ("Cost", study.network.cost_unit.as_str()),
            Objective::WorstBlackout => ("Worst blackout", "MW"),
            Objective::MeanBlackout => ("Mean blackout", "MW"),
        };
        Self { objective, name: name.into(), unit: unit.into() }
    }
}

/// What is known of a plan. Until all is, each figure is a lower bound.
#[derive(Clone, Debug, Default)]
pub(super) struct Score {
    pub cost: Cost,
    /// By stage.
    pub sizes: Vec<Sizes>,
    /// The highest of any stage.
    worst_mw: f64,
    mean_mw: f64,
    /// The lines where one more circuit seems most likely to help.
    pub hints: Vec<usize>,
}

pub(super) struct Scorer<'m> {
    model: &'m Model<'m>,
    assessor: Assessor<'m>,
    /// None if no objective is a blackout.
    gauge: Option<Gauge<'m>>,
}

impl<'m> Scorer<'m> {
    pub fn new(model: &'m Model<'m>) -> Result<Self, Refusal> {
        let is_blackout =
            |objective| matches!(objective, &Objective::WorstBlackout | &Objective::MeanBlackout);
        let gauge = model.study.frontier.objectives.iter().any(is_blackout).then(|| Gauge::new(model));
        Ok(Self { model, assessor: Assessor::new(model)?, gauge: gauge.transpose()? })
    }

    pub fn values(&self, score: &Score) -> Vec<f64> {
        values(self.model.study, &score.cost, score.worst_mw, score.mean_mw)
    }

    /// Scores a feasible plan. Gives up as soon as lower bounds on its values are not `wanted`.
    pub fn score(&mut self, choice: &[u8], wanted: &dyn Fn(&[f64]) -> bool) -> Option<Score> {
        let mut score = Score { cost: self.model.least_cost(choice), ..Score::default() };
        // A few DC cascades rule out most plans for less than their outages would cost. AC ones
        // need the reactive sources that the assessment sizes.
        let cascades_first = self.model.study.physics != Physics::Ac;
        if !wanted(&self.values(&score)) || cascades_first && !self.run_cascades(choice, &mut score, wanted) {
            return None;
        }
        let assessment = self.assessor.assess(choice, Bar::feasible_within(f64::INFINITY));
        (score.cost, score.sizes) = (assessment.cost, assessment.sizes.clone());
        let is_scored =
            assessment.is_feasible() && (cascades_first || self.run_cascades(choice, &mut score, wanted));
        is_scored.then_some(score)
    }

    /// The values of a plan that has been checked.
    pub fn values_of_checked(&mut self, choice: &[u8], cost: Cost, sizes: Vec<Sizes>) -> Vec<f64> {
        let mut score = Score { cost, sizes, ..Score::default() };
        self.run_cascades(choice, &mut score, &|_| true);
        self.values(&score)
    }

    /// Says whether all were run.
    fn run_cascades(&mut self, choice: &[u8], score: &mut Score, wanted: &dyn Fn(&[f64]) -> bool) -> bool {
        let (model, Some(gauge)) = (self.model, &mut self.gauge) else { return true };
        for stage in 0..model.space.stages {
            let situation = Situation::new(model, stage, &model.space.standing(choice, stage));
            let so_far = |reading: &Reading| {
                (score.worst_mw.max(reading.worst_mw), score.mean_mw.max(reading.mean_mw))
            };
            let goes_on = |reading: &Reading| {
                wanted(&values(model.study, &score.cost, so_far(reading).0, so_far(reading).1))
            };
            let reading =
                gauge.measure(&situation, score.sizes.get(stage).unwrap_or(&Sizes::default()), goes_on);
            if !reading.is_complete {
                return false;
            }
            (score.worst_mw, score.mean_mw) = so_far(&reading);
            score.hints.extend(reading.worst_lines);
        }
        true
    }
}

fn values(study: &Study, cost: &Cost, worst_mw: f64, mean_mw: f64) -> Vec<f64> {
    let value = |objective: &Objective| match objective {
        Objective::Cost => cost.total,
        Objective::WorstBlackout => worst_mw,
        Objective::MeanBlackout => mean_mw,
    };
    study.frontier.objectives.iter().map(value).collect()
}
