//! Estimates a year of running from a few merged periods, so that most plans never need the whole day.
//!
//! Cost is nearly convex in demand and wind, so merged periods cost a little less than the real ones.
//! That gap changes slowly from plan to plan, and most of it is added back.

use super::grids::Source;
use super::scopf::{Aim, Scopf};
use crate::numeric::interior::Status;
use crate::planning::problem::{Model, PlannedStage};
use crate::study::{Day, Period};
use std::sync::Arc;

/// The estimate trusts this share of the least of the latest gaps.
const TRUSTED_GAP: f64 = 0.9;
const GAPS_KEPT: usize = 3;

/// A surrogate that breaks its limits by more than this, in p.u., says nothing about cost.
const SOUND: f64 = 1e-3;

/// The study's model with fewer periods.
pub struct Surrogate<'m> {
    model: Model<'m>,
    /// By stage, latest first: the whole cost less the merged one.
    gaps: Vec<Vec<f64>>,
}

/// What one stage costs in the surrogate.
pub struct Estimate {
    merged: f64,
    /// With the gap added.
    pub cost: f64,
    pub savings: Vec<f64>,
}

impl<'m> Surrogate<'m> {
    /// None unless running has a cost, and merging at least halves the periods. Profiles are not merged.
    pub fn new(model: &Model<'m>) -> Option<Self> {
        let calendar = &model.stages.first().filter(|_| model.study.economics.operating_cost)?.days;
        if calendar.has_profiles() {
            return None;
        }
        let days: Arc<[Day]> = calendar.forecast().iter().cloned().map(merged).collect();
        let mut model = model.clone();
        model.stages.iter_mut().for_each(|stage| stage.days = stage.days.with_days(days.clone()));
        let pays = 2 * model.stages[0].days.period_count() <= calendar.period_count();
        pays.then(|| Self { gaps: vec![Vec::new(); model.stages.len()], model })
    }

    /// None if the solver did not converge, or a limit is broken.
    pub fn estimate(&self, planned: &PlannedStage, sources: &[Source]) -> Option<Estimate> {
        let planned = PlannedStage {
            model: &self.model,
            periods: 0..self.model.stages[planned.stage].days.period_count(),
            ..planned.clone()
        };
        let keys: Vec<_> = planned.intact_states().collect();
        let scopf = Scopf::solve(&planned, &keys, sources, None, Aim::Estimate);
        let sound = scopf.solution.status == Status::Solved && scopf.solution.total_excess() < SOUND;
        let gap = self.gaps[planned.stage].iter().copied().reduce(f64::min).unwrap_or(0.0);
        let gap = gap.min(TRUSTED_GAP * gap);
        sound.then(|| Estimate { merged: scopf.cost(), cost: scopf.cost() + gap, savings: scopf.savings() })
    }

    /// Takes the whole cost of a plan that was estimated.
    pub fn calibrate(&mut self, stage: usize, estimate: &Estimate, cost: f64) {
        self.gaps[stage].insert(0, cost - estimate.merged);
        self.gaps[stage].truncate(GAPS_KEPT);
    }
}

/// Merges the most alike neighbours (Ward's rule) until the square root of the day's periods is left.
fn merged(mut day: Day) -> Day {
    /// Wind's capacity is the plan's to choose. It is taken as this share of demand.
    const WIND_SHARE: f64 = 0.15;
    let distance = |a: &Period, b: &Period| {
        ((a.load - b.load).powi(2) + (WIND_SHARE * (a.wind - b.wind)).powi(2)) * a.hours * b.hours
            / (a.hours + b.hours)
    };
    let periods = &mut day.periods;
    let wanted = periods.len().isqrt();
    while periods.len() > wanted {
        // The day is a cycle, so its last period and its first are neighbours.
        let next = |index: usize| (index + 1) % periods.len();
        let gap = |index: usize| distance(&periods[index], &periods[next(index)]);
        let first = (0..periods.len()).min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
        let second = next(first);
        let other = periods[second].clone();
        let period = &mut periods[first];
        period.hours += other.hours;
        let share = other.hours / period.hours;
        period.wind += share * (other.wind - period.wind);
        period.load += share * (other.load - period.load);
        periods.remove(second);
    }
    day
}
