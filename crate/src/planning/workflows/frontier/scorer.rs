//! The value of each objective for a plan.

use super::loading::LoadingGauge;
use crate::planning::evaluate::blackout::{Gauge, Reading};
use crate::planning::evaluate::{Assessment, Assessor, Cutoff};
use crate::planning::problem::{Cost, Item, Model, PlannedStage, Sizes};
use crate::planning::{Refusal, refusal};
use crate::study::{Objective, Physics, Study};
use serde::Serialize;
use ts_rs::TS;

/// How many of the lines that promise the greatest savings become hints.
const SAVING_HINTS: usize = 3;

/// An objective as a reader meets it.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct ObjectiveLabel {
    pub objective: Objective,
    pub name: String,
    pub unit: String,
    /// A value times this is the figure to show: -1 where more is better, else 1.
    pub sign: f64,
}

impl ObjectiveLabel {
    pub(super) fn new(model: &Model, objective: Objective) -> Self {
        let money = format!("{}{}", model.study.network.cost_unit, model.cost_period());
        let money = money.trim_start();
        let (name, unit) = match objective {
            Objective::Cost => ("Cost", money),
            Objective::WorstBlackout => ("Worst blackout", "MW"),
            Objective::MeanBlackout => ("Mean blackout", "MW"),
            Objective::Investment => ("Investment", money),
            Objective::OperatingCost => ("Operating cost", money),
            Objective::SheddingCost => ("Shedding cost", money),
            Objective::LoadingFactor => ("Loading factor", "p.u."),
        };
        let sign = if objective == Objective::LoadingFactor { -1.0 } else { 1.0 };
        Self { objective, name: name.into(), unit: unit.into(), sign }
    }
}

/// What is known of a plan. Until all is, each figure is a lower bound.
#[derive(Clone, Debug, Default)]
pub(super) struct Score {
    pub cost: Cost,
    /// By stage.
    pub sizes: Vec<Sizes>,
    blackouts: Blackouts,
    loading_factor: Option<f64>,
    /// The lines where one more circuit seems most likely to help.
    pub hints: Vec<usize>,
}

/// In MW, over all stages.
#[derive(Clone, Copy, Debug, Default)]
struct Blackouts {
    worst: f64,
    mean: f64,
    /// Summed over the cascades that pass the cap on the worst.
    excess: f64,
}

impl Blackouts {
    fn and(self, stage: &Reading) -> Self {
        Self {
            worst: self.worst.max(stage.worst_mw),
            mean: self.mean.max(stage.mean_mw),
            excess: self.excess + stage.excess_mw,
        }
    }
}

/// By objective: a plan's value, and how far it is from meeting the cap.
#[derive(Clone, Debug)]
pub(super) struct Standing {
    pub values: Vec<f64>,
    pub excess: Vec<f64>,
}

/// Whether a plan with this standing is of any use. If not, none with a worse one is.
pub(super) type Wanted<'a> = &'a dyn Fn(&Standing) -> bool;

pub(super) struct Scorer<'m> {
    model: &'m Model<'m>,
    /// By objective.
    caps: &'m [Option<f64>],
    assessor: Assessor<'m>,
    /// None if no objective is a blackout.
    gauge: Option<Gauge<'m>>,
    loading: LoadingGauge,
}

impl<'m> Scorer<'m> {
    pub fn new(model: &'m Model<'m>, caps: &'m [Option<f64>]) -> Result<Self, Refusal> {
        if let Some(lack) =
            model.study.frontier.objectives.iter().find_map(|objective| objective.lacks(model.study))
        {
            return Err(refusal("frontier.objectives", lack));
        }
        let place = |objective| model.study.frontier.objectives.iter().position(|&other| other == objective);
        let cap = place(Objective::WorstBlackout).and_then(|place| *caps.get(place)?);
        let gauge = place(Objective::WorstBlackout)
            .or(place(Objective::MeanBlackout))
            .map(|_| Gauge::new(model, cap));
        Ok(Self {
            model,
            caps,
            assessor: Assessor::new(model)?,
            gauge: gauge.transpose()?,
            loading: LoadingGauge::default(),
        })
    }

    pub fn standing(&self, score: &Score) -> Standing {
        standing(self.model.study, self.caps, score, score.blackouts)
    }

    /// Scores a feasible plan. Gives up as soon as lower bounds on its standing are not `wanted`.
    pub fn score(&mut self, choice: &[u8], wanted: Wanted) -> Option<Score> {
        let mut score = Score { cost: self.model.least_cost(choice), ..Score::default() };
        // A few DC cascades rule out most plans for less than their outages would cost. AC ones
        // need the reactive sources that the assessment sizes.
        let cascades_first = self.model.study.physics != Physics::Ac;
        if !wanted(&self.standing(&score)) || cascades_first && !self.run_cascades(choice, &mut score, wanted)
        {
            return None;
        }
        let assessment = self.assessor.assess(choice, Cutoff::feasible_within(f64::INFINITY));
        (score.cost, score.sizes) = (assessment.cost, assessment.sizes.clone());
        let is_scored =
            assessment.is_feasible() && (cascades_first || self.run_cascades(choice, &mut score, wanted));
        if self.gauge.is_none() {
            score.hints = self.most_saving(&assessment);
        }
        is_scored.then(|| self.with_loading(choice, score))
    }

    /// The values of a plan that has been checked.
    pub fn values_of_checked(&mut self, choice: &[u8], cost: Cost, sizes: Vec<Sizes>) -> Vec<f64> {
        let mut score = Score { cost, sizes, ..Score::default() };
        self.run_cascades(choice, &mut score, &|_| true);
        let score = self.with_loading(choice, score);
        self.standing(&score).values
    }

    fn with_loading(&mut self, choice: &[u8], score: Score) -> Score {
        let is_asked = self.model.study.frontier.objectives.contains(&Objective::LoadingFactor);
        let loading_factor = is_asked.then(|| self.loading.expected(self.model, choice, &score.sizes));
        Score { loading_factor, ..score }
    }

    /// The candidate lines where the nodal prices promise most.
    fn most_saving(&self, assessment: &Assessment) -> Vec<usize> {
        let saving = |item: &Item| match *item {
            Item::Circuit { line } => {
                Some((line, assessment.savings.iter().filter_map(|stage| stage.get(line)).sum::<f64>()))
            }
            _ => None,
        };
        let mut lines: Vec<_> = self.model.space.items.iter().filter_map(saving).collect();
        lines.sort_by(|a, b| b.1.total_cmp(&a.1));
        lines.into_iter().take(SAVING_HINTS).filter(|line| line.1 > 0.0).map(|line| line.0).collect()
    }

    /// Says whether all were run.
    fn run_cascades(&mut self, choice: &[u8], score: &mut Score, wanted: Wanted) -> bool {
        let (model, Some(gauge)) = (self.model, &mut self.gauge) else { return true };
        for stage in 0..model.space.stages {
            let planned = PlannedStage::new(model, stage, &model.space.standing(choice, stage));
            let goes_on = |reading: &Reading| {
                wanted(&standing(model.study, self.caps, score, score.blackouts.and(reading)))
            };
            let reading =
                gauge.measure(&planned, score.sizes.get(stage).unwrap_or(&Sizes::default()), goes_on);
            if !reading.is_complete {
                return false;
            }
            score.blackouts = score.blackouts.and(&reading);
            score.hints.extend(reading.worst_lines);
        }
        true
    }
}

fn standing(study: &Study, caps: &[Option<f64>], score: &Score, blackouts: Blackouts) -> Standing {
    let value = |objective: &Objective| match objective {
        Objective::Cost => score.cost.total,
        Objective::WorstBlackout => blackouts.worst,
        Objective::MeanBlackout => blackouts.mean,
        Objective::Investment => score.cost.equipment(),
        Objective::OperatingCost => score.cost.operation,
        Objective::SheddingCost => score.cost.shedding,
        Objective::LoadingFactor => -score.loading_factor.unwrap_or(f64::INFINITY),
    };
    // The worst blackout is the same whether one trigger runs away or all do. Their sum tells a search more.
    let excess = |(objective, cap): (&Objective, &Option<f64>)| match objective {
        Objective::WorstBlackout => blackouts.excess,
        _ => cap.map_or(0.0, |cap| (value(objective) - cap).max(0.0)),
    };
    let objectives = &study.frontier.objectives;
    Standing {
        values: objectives.iter().map(value).collect(),
        excess: objectives.iter().zip(caps).map(excess).collect(),
    }
}
