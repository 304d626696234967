//! Forecasts, periods and comparisons.

use super::{Command, Context, Reply, Request};
use crate::formats::{HourlyChoice, Source, builtin_histories, hourly_columns, read_histories};
use crate::planning::statistics::{self, Comparison, Lineup, TrialRecord};
use crate::planning::{Model, TrialResult};
use crate::scenarios::forecast::{Forecast, forecast};
use crate::scenarios::periods::{ChosenDays, LoadShape, WindModel};
use crate::study::{ForecastSettings, History, Study};
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<ForecastRequest>("forecast"),
    Command::new::<BuiltinHistoriesRequest>("builtin_histories"),
    Command::new::<ReadHistoriesRequest>("read_histories"),
    Command::new::<PeriodsRequest>("periods"),
    Command::new::<HourlyColumnsRequest>("hourly_columns"),
    Command::new::<LineupRequest>("compare_lineup"),
    Command::new::<RecordRequest>("compare_record"),
    Command::new::<CompareRequest>("compare"),
];

/// Fits a history by every method, and extends it to the target year.
#[derive(Deserialize, TS)]
struct ForecastRequest {
    #[ts(type = "Partial<ForecastSettings>")]
    settings: ForecastSettings,
}

impl Request for ForecastRequest {
    type Response = Forecast;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Forecast> {
        Ok(forecast(&self.settings)?)
    }
}

/// Lists the built-in series to forecast.
#[derive(Deserialize, TS)]
struct BuiltinHistoriesRequest {}

impl Request for BuiltinHistoriesRequest {
    type Response = Vec<History>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Vec<History>> {
        Ok(builtin_histories()?)
    }
}

/// Reads every series from a table of years and peaks.
#[derive(Deserialize, TS)]
struct ReadHistoriesRequest {
    /// What to call the file in messages.
    name: String,
}

impl Request for ReadHistoriesRequest {
    type Response = Vec<History>;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<Vec<History>> {
        let bytes = context.files.first().ok_or("There is no file to read.")?;
        Ok(read_histories(Source { name: &self.name, bytes })?)
    }
}

/// Chooses days from a file of hourly data. Without a file, makes the standard day.
#[derive(Deserialize, TS)]
struct PeriodsRequest {
    /// What to call the file in messages.
    name: String,
    /// How many to choose from it.
    days: usize,
    shape: LoadShape,
    #[ts(type = "Partial<WindModel>")]
    wind: WindModel,
    #[ts(optional, type = "Partial<HourlyChoice>")]
    choice: Option<HourlyChoice>,
}

impl Request for PeriodsRequest {
    type Response = ChosenDays;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<ChosenDays> {
        let Some(bytes) = context.files.first() else {
            return Ok(ChosenDays::standard(self.shape, self.wind)?);
        };
        let record = self.choice.unwrap_or_default().read(Source { name: &self.name, bytes })?;
        Ok(ChosenDays::from_record(record, self.days, self.wind)?)
    }
}

/// Lists the columns of a file of hourly data.
#[derive(Deserialize, TS)]
struct HourlyColumnsRequest {
    /// What to call the file in messages.
    name: String,
}

#[derive(serde::Serialize, TS)]
struct HourlyColumns {
    /// The title of each column of numbers.
    titles: Vec<String>,
    /// What their names alone choose.
    choice: HourlyChoice,
}

impl Request for HourlyColumnsRequest {
    type Response = HourlyColumns;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<HourlyColumns> {
        let bytes = context.files.first().ok_or("There is no file to read.")?;
        let (titles, choice) = hourly_columns(Source { name: &self.name, bytes })?;
        Ok(HourlyColumns { titles, choice })
    }
}

/// Lists the entrants of the study's comparison.
#[derive(Deserialize, TS)]
struct LineupRequest {
    study: Study,
}

impl Request for LineupRequest {
    type Response = Lineup;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Lineup> {
        Ok(statistics::lineup(&self.study)?)
    }
}

/// Checks one trial's plan in full.
#[derive(Deserialize, TS)]
struct RecordRequest {
    study: Study,
    trial: TrialResult,
}

impl Request for RecordRequest {
    type Response = TrialRecord;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<TrialRecord> {
        Ok(statistics::record(&Model::new(&self.study)?, self.trial, context.host)?)
    }
}

/// Sums up a comparison's trials, which are by entrant.
#[derive(Deserialize, TS)]
struct CompareRequest {
    study: Study,
    records: Vec<Vec<TrialRecord>>,
    optimum: Option<f64>,
}

impl Request for CompareRequest {
    type Response = Comparison;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Comparison> {
        Ok(statistics::compare(&self.study, self.records, self.optimum)?)
    }
}
