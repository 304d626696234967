//! A history of peak demand and the year to plan for.

use crate::network::Review;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const MOST_YEARS: usize = 300;
/// How far ahead a forecast looks unless told, and how far it may.
const USUAL_HORIZON: i32 = 10;
const LONGEST_HORIZON: f64 = 100.0;

/// A history of peak demand and the year to plan for. The network's loads are taken to be those of
/// the history's last year, and grow as the forecast does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ForecastSettings {
    pub history: History,
    pub model: ForecastModel,
    pub method: FitMethod,
    /// Null for ten years after the history ends.
    pub target_year: Option<i32>,
    /// The last years, which a second fit leaves out and is then tested on.
    pub held_back: u32,
    /// Whether a study may use a forecast that falls.
    pub accept_fall: bool,
    pub seed: u32,
}

impl Default for ForecastSettings {
    fn default() -> Self {
        Self {
            history: History::default(),
            model: ForecastModel::Linear,
            method: FitMethod::Exact,
            target_year: None,
            held_back: 5,
            accept_fall: false,
            seed: 1,
        }
    }
}

/// One figure for each of a run of years.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct History {
    pub name: String,
    /// Empty if unknown. Only growth reaches a study, so any unit will do.
    pub unit: String,
    pub first_year: i32,
    pub peaks: Vec<f64>,
}

/// The shape of the trend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ForecastModel {
    Linear,
    Quadratic,
}

/// A way to fit the trend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FitMethod {
    /// The least mean percentage error, by a linear programme.
    Exact,
    LeastSquares,
    So,
    Sca,
    SoScaParallel,
    SoScaSeries,
    Pso,
}

impl History {
    pub fn last_year(&self) -> i32 {
        self.first_year.saturating_add(self.peaks.len() as i32 - 1)
    }
}

impl ForecastModel {
    /// How many coefficients it has.
    pub fn terms(self) -> usize {
        if self == Self::Linear { 2 } else { 3 }
    }
}

impl ForecastSettings {
    pub fn target_year(&self) -> i32 {
        self.target_year.unwrap_or(self.history.last_year().saturating_add(USUAL_HORIZON))
    }

    /// Notes whatever stops the history from being fitted.
    pub fn review(&self, review: &mut Review) {
        let History { first_year, peaks, .. } = &self.history;
        let (years, needed) = (peaks.len(), self.model.terms() + 1);
        let model = if self.model == ForecastModel::Linear { "linear" } else { "quadratic" };
        let message = format_args!(
            "Too few years: a {model} forecast needs at least {needed}, but the history has {years}."
        );
        review.require(years >= needed, "forecast.history.peaks", message);
        let message = format_args!("The history has {years} years; the limit is {MOST_YEARS}.");
        review.require(years <= MOST_YEARS, "forecast.history.peaks", message);
        review.within(
            (*first_year).into(),
            [-9999.0, 9999.0],
            "forecast.history.first_year",
            "The first year",
        );
        for (index, &peak) in peaks.iter().enumerate() {
            let year = first_year.saturating_add(index as i32);
            let what = format_args!("The peak of {year}");
            review.positive(peak, format_args!("forecast.history.peaks.{index}"), what);
        }
        let last = f64::from(self.history.last_year());
        let horizon = [last, last + LONGEST_HORIZON];
        review.within(self.target_year().into(), horizon, "forecast.target_year", "The target year");
    }
}
