//! What the moves of a search share: the assessment, the prices, and edits that keep a choice tidy.

use super::hybrid::Hybrid;
use super::places::Places;
use super::survey::Survey;
use crate::planning::Refusal;
use crate::planning::evaluate::{Assessment, Assessor, Cutoff};
use crate::planning::problem::{Choice, Item, Model};
use crate::planning::solve::Trial;
use rand::RngExt;
use std::rc::Rc;

/// Costs closer than this share are equal.
const ROUNDING: f64 = 1e-9;

/// A feasible choice and its cost.
#[derive(Clone, Debug)]
pub(in crate::planning::solve) struct Found {
    pub choice: Choice,
    pub cost: f64,
}

impl Found {
    /// The highest cost that is still an improvement.
    pub fn to_beat(&self) -> f64 {
        self.cost - ROUNDING * self.cost.abs().max(1.0)
    }

    /// The highest cost that is no worse.
    pub fn to_match(&self) -> f64 {
        self.cost + ROUNDING * self.cost.abs()
    }
}

/// Searches a model: the trial's own, or an easier one with the same items.
pub(in crate::planning::solve) struct Walker<'w, 't> {
    pub trial: &'w mut Trial<'t>,
    pub model: &'w Model<'w>,
    /// Judges an easier model in the trial's place.
    scout: Option<Assessor<'w>>,
    /// Whether the scout's finds are put to the trial.
    shares: bool,
    pub(super) hybrid: Hybrid,
    pub(super) places: Places,
    survey: Option<Box<Survey>>,
    /// By item: about what one costs.
    pub(super) prices: Vec<f64>,
    /// Assessments asked for, and the most that may be.
    pub spent: u32,
    pub allowance: u32,
    /// Time that is left to a proof, once there is a plan to prove.
    pub(super) reserve_ms: f64,
    /// By gene: whether moves leave it alone, because it is far from the last change. May be empty.
    pub(super) settled: Vec<bool>,
    over: bool,
}

impl<'w, 't> Walker<'w, 't> {
    pub fn new(trial: &'w mut Trial<'t>) -> Self {
        let model = trial.model;
        Self::with(trial, model, None, false)
    }

    pub fn scouting(trial: &'w mut Trial<'t>, easier: &'w Model<'w>, shares: bool) -> Result<Self, Refusal> {
        Ok(Self::with(trial, easier, Some(Assessor::new(easier)?), shares))
    }

    fn with(
        trial: &'w mut Trial<'t>,
        model: &'w Model<'w>,
        scout: Option<Assessor<'w>>,
        shares: bool,
    ) -> Self {
        let (hybrid, prices) = (Hybrid::new(model), prices(model));
        let (allowance, reserve_ms, settled) = (u32::MAX, 0.0, Vec::new());
        Self {
            trial,
            model,
            scout,
            shares,
            hybrid,
            places: Places::new(model),
            survey: None,
            prices,
            spent: 0,
            allowance,
            reserve_ms,
            settled,
            over: false,
        }
    }

    pub fn assess(&mut self, choice: &[u8], cutoff: Cutoff) -> Rc<Assessment> {
        self.spent += 1;
        let Some(scout) = &mut self.scout else { return self.trial.assess(choice, cutoff) };
        let assessment = scout.assess(choice, cutoff);
        if self.shares && assessment.is_feasible() && assessment.cost.total < self.trial.cost_to_beat() {
            self.trial.assess(choice, Cutoff::feasible_within(f64::INFINITY));
        } else {
            self.trial.result.evaluations += u32::from(self.shares);
        }
        assessment
    }

    /// Made on first use, as only a large grid needs one.
    pub(super) fn survey(&mut self) -> &mut Survey {
        self.survey.get_or_insert_with(|| Box::new(Survey::new(self.model)))
    }

    /// Counts assessments that another walker made for this one.
    pub(super) fn count(&mut self, assessments: u32) {
        self.spent += assessments;
        if self.scout.is_none() || self.shares {
            self.trial.result.evaluations += assessments;
        }
    }

    /// The choice, if it is feasible for no more than `most`.
    pub fn feasible_within(&mut self, choice: &[u8], most: f64) -> Option<Found> {
        if self.is_over() {
            return None;
        }
        let assessment = self.assess(choice, Cutoff::feasible_within(most));
        let cost = assessment.cost.total;
        (assessment.is_feasible() && cost <= most).then(|| Found { choice: choice.to_vec(), cost })
    }

    pub fn is_over(&mut self) -> bool {
        self.over = self.over || self.trial.is_over() || is_due(self.trial, self.reserve_ms);
        self.over || self.spent >= self.allowance
    }

    /// Whether building more can lower the cost.
    pub fn weighs_running(&self) -> bool {
        self.model.weighs_running()
    }

    pub(super) fn items(&self) -> usize {
        self.model.space.items.len()
    }

    /// A factor between `exp(-spread)` and `exp(spread)`.
    pub(super) fn jitter(&mut self, spread: f64) -> f64 {
        if spread == 0.0 { 1.0 } else { self.trial.random.random_range(-spread..spread).exp() }
    }

    /// One more of an item in a stage, taken from a later stage if one builds it. For compensation
    /// that is a type drawn at random. False if there is no room.
    pub(super) fn add(&mut self, choice: &mut [u8], stage: usize, item: usize) -> bool {
        let (space, items) = (&self.model.space, self.items());
        let (gene, genes) = (stage * items + item, (item..choice.len()).step_by(items));
        if let Item::Compensation { .. } = space.items[item] {
            let (before, kind) =
                (space.standing(choice, stage)[item], self.trial.random.random_range(1..=space.most[item]));
            if kind != before {
                let first =
                    genes.clone().find(|&other| choice[other] > 0).map_or(gene, |other| other.min(gene));
                genes.for_each(|other| choice[other] = 0);
                choice[first] = kind;
            }
            return kind != before;
        }
        if let Some(later) = genes.clone().find(|&other| other > gene && choice[other] > 0) {
            choice[later] -= 1;
        } else if genes.map(|other| choice[other]).sum::<u8>() >= space.most[item]
            || !self.has_site(choice, item)
        {
            return false;
        }
        choice[gene] += 1;
        true
    }

    /// One fewer of a gene that has some. Compensation goes altogether.
    pub(super) fn remove(&self, choice: &mut [u8], gene: usize) {
        let is_type = matches!(self.model.space.item_of(gene), Item::Compensation { .. });
        choice[gene] = if is_type { 0 } else { choice[gene] - 1 };
    }

    /// Whether the cap on storage sites leaves room for an item.
    fn has_site(&self, choice: &[u8], item: usize) -> bool {
        let space = &self.model.space;
        let is_storage = |item: usize| matches!(space.items[item], Item::Storage { .. });
        let cap = self.model.study.equipment.storage.as_ref().and_then(|offer| offer.max_sites);
        cap.filter(|_| is_storage(item)).is_none_or(|cap| {
            let standing = space.standing(choice, space.stages - 1);
            let others = (0..standing.len())
                .filter(|&other| other != item && is_storage(other) && standing[other] > 0);
            others.count() < cap as usize
        })
    }
}

/// Whether a trial has a plan, and no more time than it keeps for a proof.
pub(super) fn is_due(trial: &Trial, reserve_ms: f64) -> bool {
    reserve_ms > 0.0 && trial.best().is_some() && trial.time_left_ms() < reserve_ms
}

/// The genes that build something.
pub(super) fn built(choice: &[u8]) -> Vec<usize> {
    (0..choice.len()).filter(|&gene| choice[gene] > 0).collect()
}

/// What one of each item adds to the cost in the first stage; trimmed storage at half its size.
fn prices(model: &Model) -> Vec<f64> {
    (0..model.space.items.len()).map(|item| model.unit_price(item)).collect()
}
