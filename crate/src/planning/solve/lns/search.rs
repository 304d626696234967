//! What the moves of a search share: the assessment, the prices and the limits on work.

use super::places::Places;
use super::repair::{Effort, Repair};
use crate::planning::Refusal;
use crate::planning::evaluate::{Assessment, Assessor, Cutoff};
use crate::planning::problem::tolerance::{just_above, just_below};
use crate::planning::problem::{Choice, Model};
use crate::planning::solve::{Trial, moves, prices};
use rand::RngExt;
use std::rc::Rc;

/// A choice, and how it fared.
#[derive(Clone, Debug)]
pub struct Solution {
    pub choice: Choice,
    pub assessment: Rc<Assessment>,
}

impl Solution {
    pub fn cost(&self) -> f64 {
        self.assessment.cost.total
    }

    /// The highest cost that is an improvement. It is lower even at zero, or a descent might never end.
    pub fn to_beat(&self) -> f64 {
        just_below(self.cost()).next_down()
    }

    /// The highest cost that is no worse.
    pub fn to_match(&self) -> f64 {
        just_above(self.cost())
    }
}

/// A search of the trial's own model, or of an easier one.
pub struct Search<'s, 't, R> {
    pub trial: &'s mut Trial<'t>,
    pub model: &'s Model<'s>,
    /// Caps the runs that its patience asks for.
    pub most_runs: usize,
    /// The most assessments that it may ask for.
    pub allowance: u32,
    /// Time that is left to a proof, once there is a plan to prove.
    pub reserve_ms: f64,
    pub(super) effort: Effort,
    pub(super) spent: u32,
    pub(super) repair: R,
    pub(super) places: Places,
    /// By gene: about what one device costs. The first stage's stand for the items'.
    pub(super) prices: Vec<f64>,
    /// By gene: whether local search leaves it alone, because it is far from the last change. May be empty.
    pub(super) frozen: Vec<bool>,
    /// No plan costs less.
    floor: f64,
    /// Judges an easier model in the trial's place.
    own_assessor: Option<Assessor<'s>>,
    /// Whether the trial counts this search's assessments, and is offered its plans.
    reports: bool,
    over: bool,
}

impl<'s, 't, R: Repair> Search<'s, 't, R> {
    pub fn new(trial: &'s mut Trial<'t>) -> Self {
        let model = trial.model;
        Self::with(trial, model, None, true)
    }

    /// Searches a relaxation of the trial's model, with the same items, and offers the trial its plans.
    pub fn relaxed(trial: &'s mut Trial<'t>, model: &'s Model<'s>) -> Result<Self, Refusal> {
        Ok(Self::with(trial, model, Some(Assessor::new(model)?), true))
    }

    /// Searches another model, on the trial's clock and random stream but outside its budget.
    pub fn aside(trial: &'s mut Trial<'t>, model: &'s Model<'s>) -> Result<Self, Refusal> {
        Ok(Self::with(trial, model, Some(Assessor::new(model)?), false))
    }

    fn with(
        trial: &'s mut Trial<'t>,
        model: &'s Model<'s>,
        own_assessor: Option<Assessor<'s>>,
        reports: bool,
    ) -> Self {
        Self {
            trial,
            model,
            most_runs: usize::MAX,
            effort: R::effort(model),
            allowance: u32::MAX,
            reserve_ms: 0.0,
            spent: 0,
            repair: R::new(model),
            places: Places::new(model),
            prices: prices::typical(model),
            frozen: Vec::new(),
            floor: model.least_cost(&model.space.empty()).total,
            own_assessor,
            reports,
            over: false,
        }
    }

    pub fn assess(&mut self, choice: &[u8], cutoff: Cutoff) -> Rc<Assessment> {
        self.spent += 1;
        let Some(assessor) = &mut self.own_assessor else { return self.trial.assess(choice, cutoff) };
        let assessment = assessor.assess(choice, cutoff);
        if self.reports && assessment.is_feasible() && assessment.cost.total < self.trial.cost_to_beat() {
            self.trial.assess(choice, Cutoff::feasible_within(f64::INFINITY));
        } else {
            self.trial.result.evaluations += u32::from(self.reports);
        }
        assessment
    }

    /// Counts assessments that another search made for this one.
    pub(super) fn count(&mut self, assessments: u32) {
        self.spent += assessments;
        if self.reports {
            self.trial.result.evaluations += assessments;
        }
    }

    /// The choice, if it is feasible for no more than `most`.
    pub(super) fn feasible_within(&mut self, choice: &[u8], most: f64) -> Option<Solution> {
        if self.is_over() {
            return None;
        }
        let assessment = self.assess(choice, Cutoff::feasible_within(most));
        (assessment.is_feasible() && assessment.cost.total <= most)
            .then(|| Solution { choice: choice.to_vec(), assessment })
    }

    pub fn is_over(&mut self) -> bool {
        self.over = self.over || self.trial.is_over() || is_due(self.trial, self.reserve_ms);
        self.over || self.spent >= self.allowance
    }

    pub(super) fn is_unbeatable(&self, plan: &Solution) -> bool {
        plan.to_beat() < self.floor || self.items() == 0
    }

    pub(super) fn is_frozen(&self, gene: usize) -> bool {
        self.frozen.get(gene) == Some(&true)
    }

    pub(super) fn items(&self) -> usize {
        self.model.space.candidates.len()
    }

    /// The mean price of the items that a choice builds. Margins are in this unit, so the unit of money changes nothing.
    pub(super) fn typical_price(&self, choice: &[u8]) -> f64 {
        let genes = moves::built(choice);
        genes.iter().map(|gene| self.prices[gene % self.items()]).sum::<f64>() / genes.len().max(1) as f64
    }

    /// A factor between `exp(-spread)` and `exp(spread)`.
    pub(super) fn jitter(&mut self, spread: f64) -> f64 {
        if spread == 0.0 { 1.0 } else { self.trial.random.random_range(-spread..spread).exp() }
    }

    /// [`moves::add`], for an item in a stage.
    pub(super) fn add(&mut self, choice: &mut [u8], stage: usize, item: usize) -> bool {
        moves::add(self.model, choice, stage * self.items() + item, &mut self.trial.random)
    }
}

/// Whether a trial has a plan, and no more time than it keeps for a proof.
pub fn is_due(trial: &Trial, reserve_ms: f64) -> bool {
    reserve_ms > 0.0 && trial.best().is_some() && trial.time_left_ms() < reserve_ms
}
