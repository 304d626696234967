//! Picks recorded days to stand for all the others, by k-medoids on their hourly load and wind.

use super::{DAYS_PER_YEAR, HOURS, hourly_day};
use crate::network::{Problem, Review};
use crate::study::Day;
use nalgebra::DMatrix;
use serde::Serialize;
use ts_rs::TS;

/// Three years. The table of distances grows with the square.
const MOST_DAYS: usize = 1096;
/// As many as fit in a study's periods.
const MOST_CHOSEN: usize = 40;
const CURVE_POINTS: usize = 200;
/// A megawatt of load matters more than one of wind, which is a small part of most systems.
const WIND_WEIGHT: f64 = 0.25;

/// How well representative days fit their record.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Representation {
    /// In the record's own unit.
    pub peak: f64,
    /// By recorded day: the index of the day that stands for it.
    pub assignment: Vec<usize>,
    /// The days' energy less the record's, in percent of the record's.
    pub energy_error_percent: f64,
    pub wind_energy_error_percent: f64,
    /// Root mean square error of load, hour by hour, in percent of the peak.
    pub hourly_error_percent: f64,
    /// The same between the two load duration curves.
    pub duration_error_percent: f64,
    pub duration_curve: Vec<DurationPoint>,
}

/// The load, as a share of the peak, that is exceeded for a share of the time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, TS)]
pub struct DurationPoint {
    pub time_share: f64,
    pub recorded: f64,
    pub represented: f64,
}

/// Chooses at most `count` days from hourly load and wind. The peak day is always the first, and
/// stands for itself alone unless it is the only one.
pub(super) fn represent(
    load: &[f64],
    wind: &[f64],
    count: usize,
) -> Result<(Vec<Day>, Representation), Problem> {
    let peak = load.iter().copied().fold(0.0, f64::max);
    validate(load.len(), peak, count)?;
    let load: Vec<f64> = load.iter().map(|load| load / peak).collect();
    let (recorded_days, peak_day) =
        (load.len() / HOURS, load.iter().position(|&l| l == 1.0).unwrap_or(0) / HOURS);
    let others: Vec<usize> = (0..recorded_days).filter(|&day| day != peak_day).collect();
    let distances = DMatrix::from_fn(others.len(), others.len(), |a, b| {
        let gap = |series: &[f64], hour| series[others[a] * HOURS + hour] - series[others[b] * HOURS + hour];
        (0..HOURS).map(|hour| gap(&load, hour).powi(2) + (WIND_WEIGHT * gap(wind, hour)).powi(2)).sum()
    });
    let medoids = medoids(&distances, count - 1);
    let mut assignment = vec![0; recorded_days];
    for (index, &day) in others.iter().enumerate() {
        assignment[day] = nearest(&distances, &medoids, index).map_or(0, |cluster| cluster + 1);
    }

    let chosen: Vec<usize> =
        [peak_day].into_iter().chain(medoids.iter().map(|&index| others[index])).collect();
    let describe = |(index, &day): (usize, &usize)| {
        let members = assignment.iter().filter(|&&own| own == index).count();
        let name = format!("Day {}{}", day + 1, if index == 0 { " (peak)" } else { "" });
        let hours = (day * HOURS..(day + 1) * HOURS).map(|hour| (load[hour], wind[hour]));
        hourly_day(name, members as f64 * DAYS_PER_YEAR / recorded_days as f64, hours)
    };
    let stand_in = |series: &[f64]| -> Vec<f64> {
        (0..series.len())
            .map(|hour| series[chosen[assignment[hour / HOURS]] * HOURS + hour % HOURS])
            .collect()
    };
    let represented = stand_in(&load);
    let [recorded_curve, represented_curve] = [&load, &represented].map(|series| descending(series));
    let days = chosen.iter().enumerate().map(describe).collect();
    let fit = Representation {
        peak,
        energy_error_percent: total_error_percent(&load, &represented),
        wind_energy_error_percent: total_error_percent(wind, &stand_in(wind)),
        hourly_error_percent: rms_percent(&load, &represented),
        duration_error_percent: rms_percent(&recorded_curve, &represented_curve),
        duration_curve: sample(&recorded_curve, &represented_curve),
        assignment,
    };
    Ok((days, fit))
}

fn validate(hours: usize, peak: f64, count: usize) -> Result<(), Problem> {
    let mut review = Review::default();
    let (days, extra) = (hours / HOURS, hours % HOURS);
    let message = format_args!("The record has {hours} hours: {days} whole days and {extra} hours over.");
    review.require(extra == 0, "hours", message);
    review.within(days as f64, [1.0, MOST_DAYS as f64], "hours", "The number of recorded days");
    review.positive(peak, "hours", "The record's peak load");
    review.within(count as f64, [1.0, MOST_CHOSEN as f64], "days", "The number of representative days");
    review.problems.into_iter().next().map_or(Ok(()), Err)
}

/// At most `count` points that the rest are near: added greedily, then each swapped for a better one
/// until none can be.
fn medoids(distances: &DMatrix<f64>, count: usize) -> Vec<usize> {
    // The point that does most beside `kept`, and the sum of distances that it leaves.
    let best_beside = |kept: &[usize]| {
        let reach =
            |point| nearest(distances, kept, point).map_or(f64::INFINITY, |m| distances[(point, kept[m])]);
        let reach: Vec<f64> = (0..distances.nrows()).map(reach).collect();
        let columns = distances.as_slice().chunks(reach.len().max(1));
        let sums =
            columns.map(|column| column.iter().zip(&reach).map(|(own, old)| own.min(*old)).sum::<f64>());
        sums.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))
    };
    let (mut medoids, mut sum) = (Vec::new(), f64::INFINITY);
    while let Some((point, left)) = best_beside(&medoids).filter(|best| medoids.len() < count && best.1 < sum)
    {
        medoids.push(point);
        sum = left;
    }
    let mut unchanged = 0;
    while unchanged < medoids.len() {
        let old = medoids.remove(0);
        let better = best_beside(&medoids).filter(|best| best.1 < sum);
        medoids.push(better.map_or(old, |best| best.0));
        (sum, unchanged) = better.map_or((sum, unchanged + 1), |best| (best.1, 0));
    }
    medoids.sort_unstable();
    medoids
}

/// The index among `medoids` of the one nearest to a point.
fn nearest(distances: &DMatrix<f64>, medoids: &[usize], point: usize) -> Option<usize> {
    (0..medoids.len())
        .min_by(|&a, &b| distances[(point, medoids[a])].total_cmp(&distances[(point, medoids[b])]))
}

fn descending(series: &[f64]) -> Vec<f64> {
    let mut sorted = series.to_vec();
    sorted.sort_by(|a, b| b.total_cmp(a));
    sorted
}

fn total_error_percent(recorded: &[f64], represented: &[f64]) -> f64 {
    let [recorded, represented] = [recorded, represented].map(|series| series.iter().sum::<f64>());
    if recorded == 0.0 { 0.0 } else { 100.0 * (represented / recorded - 1.0) }
}

fn rms_percent(recorded: &[f64], represented: &[f64]) -> f64 {
    let squares: f64 = recorded.iter().zip(represented).map(|(a, b)| (a - b).powi(2)).sum();
    100.0 * (squares / recorded.len() as f64).sqrt()
}

fn sample(recorded: &[f64], represented: &[f64]) -> Vec<DurationPoint> {
    let point = |step: usize| {
        let hour = step * (recorded.len() - 1) / CURVE_POINTS;
        let time_share = step as f64 / CURVE_POINTS as f64;
        DurationPoint { time_share, recorded: recorded[hour], represented: represented[hour] }
    };
    (0..=CURVE_POINTS).map(point).collect()
}
