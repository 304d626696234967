//! A 24-hour day: the load of the IEEE Reliability Test System, and Weibull wind through a turbine curve.

use super::{DAYS_PER_YEAR, HOURS, hourly_day};
use crate::network::{Problem, Review};
use crate::numeric::random;
use crate::study::Day;
use rand::RngExt;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;
use ts_rs::TS;

/// The waves that order a day's wind speeds: cycles in a day, and height.
const SWELLS: [(f64, f64); 3] = [(1.0, 1.0), (2.0, 0.5), (4.0, 0.25)];

/// The daily load shapes of RTS-79. Its yearly peak falls on a winter weekday.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum LoadShape {
    #[default]
    WinterWeekday,
    WinterWeekend,
    SummerWeekday,
    SummerWeekend,
    SpringWeekday,
    SpringWeekend,
}

impl LoadShape {
    /// Its name, and each hour's load in percent of the day's peak.
    #[rustfmt::skip]
    fn profile(self) -> (&'static str, [u8; HOURS]) {
        match self {
            Self::WinterWeekday => ("Winter weekday",
                [67, 63, 60, 59, 59, 60, 74, 86, 95, 96, 96, 95, 95, 95, 93, 94, 99, 100, 100, 96, 91, 83, 73, 63]),
            Self::WinterWeekend => ("Winter weekend",
                [78, 72, 68, 66, 64, 65, 66, 70, 80, 88, 90, 91, 90, 88, 87, 87, 91, 100, 99, 97, 94, 92, 87, 81]),
            Self::SummerWeekday => ("Summer weekday",
                [64, 60, 58, 56, 56, 58, 64, 76, 87, 95, 99, 100, 99, 100, 100, 97, 96, 96, 93, 92, 92, 93, 87, 72]),
            Self::SummerWeekend => ("Summer weekend",
                [74, 70, 66, 65, 64, 62, 62, 66, 81, 86, 91, 93, 93, 92, 91, 91, 92, 94, 95, 95, 100, 93, 88, 80]),
            Self::SpringWeekday => ("Spring or autumn weekday",
                [63, 62, 60, 58, 59, 65, 72, 85, 95, 99, 100, 99, 93, 92, 90, 88, 90, 92, 96, 98, 96, 90, 80, 70]),
            Self::SpringWeekend => ("Spring or autumn weekend",
                [75, 73, 69, 66, 65, 65, 68, 74, 83, 89, 92, 94, 91, 90, 90, 86, 85, 88, 92, 100, 97, 95, 90, 85]),
        }
    }
}

/// A Weibull distribution of wind speed, and a turbine's curve. Speeds are in m/s.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(default, deny_unknown_fields)]
pub struct WindModel {
    pub weibull_shape: f64,
    pub weibull_scale: f64,
    pub cut_in: f64,
    pub rated: f64,
    pub cut_out: f64,
    /// Decides which hours get which speeds.
    pub seed: u32,
}

impl Default for WindModel {
    fn default() -> Self {
        Self { weibull_shape: 2.0, weibull_scale: 9.0, cut_in: 3.0, rated: 12.0, cut_out: 25.0, seed: 1 }
    }
}

impl WindModel {
    /// Output as a share of capacity: `(v³ - cut_in³) / (rated³ - cut_in³)` up to the rated speed.
    pub fn power(&self, speed: f64) -> f64 {
        let share = (speed.powi(3) - self.cut_in.powi(3)) / (self.rated.powi(3) - self.cut_in.powi(3));
        if speed > self.cut_out { 0.0 } else { share.clamp(0.0, 1.0) }
    }

    /// Each hour's output, to three decimals. The speeds are 24 evenly spaced quantiles, so any seed
    /// gives the same energy; they are ordered like a sum of waves with random phases, so lulls last.
    pub fn day(&self) -> [f64; HOURS] {
        let mut random = random::stream(self.seed, 0);
        let waves = SWELLS.map(|(cycles, height)| (cycles, height, random.random::<f64>()));
        let swell: [f64; HOURS] = std::array::from_fn(|hour| {
            let time = hour as f64 / HOURS as f64;
            waves.iter().map(|(cycles, height, phase)| height * (TAU * (cycles * time + phase)).cos()).sum()
        });
        swell.map(|own| {
            let share = (swell.iter().filter(|&&other| other < own).count() as f64 + 0.5) / HOURS as f64;
            let speed = self.weibull_scale * (-(1.0 - share).ln()).powf(1.0 / self.weibull_shape);
            (self.power(speed) * 1e3).round() / 1e3
        })
    }

    pub fn validate(&self) -> Result<(), Problem> {
        let mut review = Review::default();
        review.within(self.weibull_shape, [0.5, 20.0], "wind.weibull_shape", "The Weibull shape");
        review.within(self.weibull_scale, [0.1, 100.0], "wind.weibull_scale", "The Weibull scale");
        let rising = 0.0 <= self.cut_in && self.cut_in < self.rated && self.rated <= self.cut_out;
        let message = format_args!(
            "The turbine's speeds must rise from cut-in to rated to cut-out, within 0 to 100 m/s, but are {}, {} and {}.",
            self.cut_in, self.rated, self.cut_out
        );
        review.require(rising && self.cut_out <= 100.0, "wind.rated", message);
        review.problems.into_iter().next().map_or(Ok(()), Err)
    }
}

/// One day that stands for the whole year.
pub(super) fn standard_day(shape: LoadShape, wind: &WindModel) -> Result<Day, Problem> {
    wind.validate()?;
    let (name, percents) = shape.profile();
    let loads = percents.into_iter().map(|percent| f64::from(percent) / 100.0);
    Ok(hourly_day(name.into(), DAYS_PER_YEAR, loads.zip(wind.day())))
}
