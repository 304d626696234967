//! One entrant's trials, summed up.

use super::rank::same_cost;
use super::{Entrant, TrialRecord};
use crate::study::Method;
use serde::Serialize;
use ts_rs::TS;

const BAND_POINTS: u32 = 100;

/// One entrant's figures. Those of cost are over the trials that found a plan, and null if none did.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Standing {
    pub label: String,
    pub method: Method,
    pub feasible: u32,
    /// Trials that reached the comparison's goal.
    pub successes: u32,
    pub success_rate: f64,
    pub costs: Option<Quartiles>,
    pub mean: Option<f64>,
    /// The sample standard deviation.
    pub deviation: Option<f64>,
    /// Mean cost less the proven optimum, as a share of the optimum.
    pub gap: Option<f64>,
    pub mean_time_ms: f64,
    /// The median over the successes.
    pub time_to_goal_ms: Option<f64>,
    /// The population's variance, summed over genes and averaged over generations and trials.
    pub variance: Option<f64>,
    /// The spread of the best cost so far, from the point at which every trial that finds a plan has one.
    pub band: Vec<BandPoint>,
    pub trials: Vec<TrialRecord>,
}

/// The five figures of a box plot.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct Quartiles {
    pub best: f64,
    pub lower: f64,
    pub median: f64,
    pub upper: f64,
    pub worst: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct BandPoint {
    pub evaluations: u32,
    pub costs: Quartiles,
}

impl Quartiles {
    /// By linear interpolation between the sorted values.
    fn of(mut values: Vec<f64>) -> Option<Self> {
        values.sort_by(f64::total_cmp);
        let last = values.len().checked_sub(1)?;
        let [best, lower, median, upper, worst] = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| {
            let place = share * last as f64;
            let below = values[place as usize];
            below + place.fract() * (values[place.ceil() as usize] - below)
        });
        Some(Self { best, lower, median, upper, worst })
    }
}

impl Standing {
    pub(super) fn new(
        entrant: Entrant,
        trials: Vec<TrialRecord>,
        evaluations: u32,
        goal: Option<f64>,
        optimum: Option<f64>,
    ) -> Self {
        let costs: Vec<f64> = trials.iter().filter_map(|trial| trial.cost).collect();
        let reaches = |cost: Option<f64>| {
            cost.zip(goal).is_some_and(|(cost, goal)| cost < goal || same_cost(cost, goal))
        };
        let time_to_goal = |trial: &TrialRecord| {
            trial
                .curve
                .iter()
                .find(|point| reaches(point.cost))
                .map_or(trial.elapsed_ms, |point| point.elapsed_ms)
        };
        let times: Vec<f64> = trials.iter().filter(|trial| reaches(trial.cost)).map(time_to_goal).collect();
        let average = mean(costs.iter().copied());
        let squares = |mean: f64| costs.iter().map(|cost| (cost - mean).powi(2)).sum::<f64>();
        Self {
            label: entrant.label,
            method: entrant.search.method,
            feasible: costs.len() as u32,
            successes: times.len() as u32,
            success_rate: times.len() as f64 / trials.len() as f64,
            mean: average,
            deviation: average
                .filter(|_| costs.len() > 1)
                .map(|m| (squares(m) / (costs.len() - 1) as f64).sqrt()),
            gap: average
                .zip(optimum.filter(|&optimum| optimum > 0.0))
                .map(|(mean, optimum)| mean / optimum - 1.0),
            mean_time_ms: mean(trials.iter().map(|trial| trial.elapsed_ms)).unwrap_or(0.0),
            time_to_goal_ms: Quartiles::of(times).map(|times| times.median),
            variance: mean(trials.iter().filter_map(|trial| trial.variance)),
            costs: Quartiles::of(costs),
            band: band(&trials, evaluations),
            trials,
        }
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

fn band(trials: &[TrialRecord], budget: u32) -> Vec<BandPoint> {
    let point = |step: u32| {
        let evaluations = (u64::from(budget) * u64::from(step) / u64::from(BAND_POINTS)) as u32;
        let so_far =
            |trial: &TrialRecord| trial.curve.iter().rfind(|point| point.evaluations <= evaluations)?.cost;
        let costs = trials.iter().filter(|trial| trial.cost.is_some()).map(so_far).collect::<Option<_>>()?;
        Some(BandPoint { evaluations, costs: Quartiles::of(costs)? })
    };
    (1..=BAND_POINTS).filter_map(point).collect()
}
