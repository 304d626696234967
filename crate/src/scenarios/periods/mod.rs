//! Operating periods: a standard day of load and wind, or days that stand for a recorded year.

mod clustering;
mod standard;
#[cfg(test)]
mod tests;

pub use clustering::{DurationPoint, Representation};
pub use standard::{LoadShape, WindModel};

use crate::formats::{HourlyRecord, WindRecord};
use crate::network::Problem;
use crate::study::{Day, Period};
use clustering::represent;
use serde::Serialize;
use standard::standard_day;
use ts_rs::TS;

const HOURS: usize = 24;
const DAYS_PER_YEAR: f64 = 365.0;

/// Days for a study to plan for.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct ChosenDays {
    pub days: Vec<Day>,
    /// How well they fit the record, if they were chosen from one.
    pub fit: Option<Representation>,
    pub wind: WindModel,
    pub notes: Vec<String>,
}

impl ChosenDays {
    /// One standard day, for the whole year.
    pub fn standard(shape: LoadShape, wind: WindModel) -> Result<Self, Problem> {
        Ok(Self { days: vec![standard_day(shape, &wind)?], fit: None, wind, notes: Vec::new() })
    }

    /// At most `count` days of a record. The wind model supplies whatever the record lacks.
    pub fn from_record(record: HourlyRecord, count: usize, wind: WindModel) -> Result<Self, Problem> {
        wind.validate()?;
        let mut notes = record.notes;
        let shares = match record.wind {
            WindRecord::Share(shares) => shares,
            WindRecord::Speed(speeds) => speeds.into_iter().map(|speed| wind.power(speed)).collect(),
            WindRecord::Absent => {
                notes.push("The table has no wind, so every day gets the same Weibull wind.".into());
                wind.day().into_iter().cycle().take(record.load.len()).collect()
            }
        };
        let (days, fit) = represent(&record.load, &shares, count)?;
        Ok(Self { days, fit: Some(fit), wind, notes })
    }
}

/// A day of hourly periods, from each hour's load and wind.
fn hourly_day(name: String, days_per_year: f64, hours: impl Iterator<Item = (f64, f64)>) -> Day {
    let period = |(hour, (load, wind))| Period { name: format!("{hour:02}:00"), hours: 1.0, load, wind };
    Day { name, days_per_year, periods: hours.enumerate().map(period).collect() }
}
