//! Operating periods: a standard day of load and wind, or days that stand for a recorded year.

mod clustering;
mod standard;
#[cfg(test)]
mod tests;

pub use clustering::{DurationPoint, Representation, represent};
pub use standard::{LoadShape, WindModel, standard_day};

use crate::study::{Day, Period};

const HOURS: usize = 24;
const DAYS_PER_YEAR: f64 = 365.0;

/// A day of hourly periods, from each hour's load and wind.
fn hourly_day(name: String, days_per_year: f64, hours: impl Iterator<Item = (f64, f64)>) -> Day {
    let period = |(hour, (load, wind))| Period { name: format!("{hour:02}:00"), hours: 1.0, load, wind };
    Day { name, days_per_year, periods: hours.enumerate().map(period).collect() }
}
