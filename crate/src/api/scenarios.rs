//! Forecasts, periods and comparisons.

use super::{Command, Context, Reply, Request};
use crate::planning::statistics::{self, Comparison, Lineup, TrialRecord};
use crate::planning::{Model, TrialResult};
use crate::scenarios::forecast::{Forecast, forecast};
use crate::scenarios::periods::{LoadShape, WindModel, standard_day};
use crate::study::{Day, ForecastSettings, Study};
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<ForecastRequest>("forecast"),
    Command::new::<StandardDayRequest>("standard_day"),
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

/// Makes a 24-hour day of load and wind.
#[derive(Deserialize, TS)]
struct StandardDayRequest {
    shape: LoadShape,
    wind: WindModel,
}

impl Request for StandardDayRequest {
    type Response = Day;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Day> {
        Ok(standard_day(self.shape, &self.wind)?)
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
