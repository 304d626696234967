//! Long-term load forecast: a polynomial trend, fitted for the least mean percentage error.

mod fit;
#[cfg(test)]
mod tests;

use crate::network::{Problem, Review};
use crate::study::{FitMethod, ForecastSettings};
use fit::Trend;
use serde::Serialize;
use ts_rs::TS;

const METHODS: [FitMethod; 7] = [
    FitMethod::Exact,
    FitMethod::SoScaParallel,
    FitMethod::SoScaSeries,
    FitMethod::So,
    FitMethod::Sca,
    FitMethod::Pso,
    FitMethod::LeastSquares,
];

/// A drop smaller than this share is rounding, as in the fit to a constant history.
const LEVEL: f64 = 1e-9;

/// One method's trend.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Fit {
    pub method: FitMethod,
    /// Highest power first, year 1 being the first of the history.
    pub coefficients: Vec<f64>,
    pub mean_error_percent: f64,
    /// The error on the held-back years, of a fit made without them. Null if none were.
    pub held_back_error_percent: Option<f64>,
    /// The trend in every year from the first to the target.
    pub values: Vec<f64>,
}

/// The chosen method's forecast, and every method's beside it.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Forecast {
    #[serde(flatten)]
    pub chosen: Fit,
    pub settings: ForecastSettings,
    pub target_year: i32,
    pub target_peak: f64,
    /// The target year's peak over the last recorded one: what multiplies a study's demand.
    pub growth: f64,
    /// Fewer than asked if the history is short.
    pub held_back_years: usize,
    /// Set if the forecast falls or turns negative.
    pub warning: Option<String>,
    pub fits: Vec<Fit>,
}

/// Fits the history by every method.
pub fn forecast(settings: &ForecastSettings) -> Result<Forecast, Problem> {
    let trend = chosen_trend(settings)?;
    let peaks = &settings.history.peaks;
    let held_back_years = (settings.held_back as usize).min(peaks.len() - settings.model.terms() - 1);
    let kept = peaks.len() - held_back_years;
    let describe = |method| {
        let fitted = |peaks| Trend::fit(peaks, settings.model.terms(), method, settings.seed);
        let (trend, tested) = (fitted(peaks)?, fitted(&peaks[..kept])?);
        Ok(Fit {
            method,
            mean_error_percent: trend.error_percent(peaks, 0),
            held_back_error_percent: (held_back_years > 0).then(|| tested.error_percent(peaks, kept)),
            values: (0..=target_index(settings)).map(|index| trend.at(index)).collect(),
            coefficients: trend.coefficients,
        })
    };
    let fits: Vec<Fit> = METHODS.into_iter().map(describe).collect::<Result<_, Problem>>()?;
    let target_peak = trend.at(target_index(settings));
    Ok(Forecast {
        chosen: fits.iter().find(|fit| fit.method == settings.method).unwrap_or(&fits[0]).clone(),
        settings: settings.clone(),
        target_year: settings.target_year(),
        target_peak,
        growth: target_peak / peaks[peaks.len() - 1],
        held_back_years,
        warning: turns_negative(settings, &trend).or_else(|| falls(settings, &trend)),
        fits,
    })
}

/// What multiplies a study's demand. Refuses a forecast that turns negative, or falls unasked.
pub fn growth(settings: &ForecastSettings) -> Result<f64, Problem> {
    let trend = chosen_trend(settings)?;
    let fall = falls(settings, &trend).filter(|_| !settings.accept_fall);
    let fall = fall.map(|cause| format!("{cause} Change the forecast, or set accept_fall to plan for it."));
    if let Some(message) = turns_negative(settings, &trend).or(fall) {
        return Err(Problem { path: "forecast".into(), message });
    }
    let peaks = &settings.history.peaks;
    Ok(trend.at(target_index(settings)) / peaks[peaks.len() - 1])
}

fn chosen_trend(settings: &ForecastSettings) -> Result<Trend, Problem> {
    let mut review = Review::default();
    settings.review(&mut review);
    review.problems.into_iter().next().map_or(Ok(()), Err)?;
    Trend::fit(&settings.history.peaks, settings.model.terms(), settings.method, settings.seed)
}

fn target_index(settings: &ForecastSettings) -> usize {
    (settings.target_year() - settings.history.first_year) as usize
}

/// The first year from the last recorded one to the target in which `holds`.
fn first_year_when(settings: &ForecastSettings, holds: impl Fn(usize) -> bool) -> Option<i32> {
    let mut years = settings.history.peaks.len() - 1..=target_index(settings);
    years.find(|&index| holds(index)).map(|index| settings.history.first_year + index as i32)
}

fn turns_negative(settings: &ForecastSettings, trend: &Trend) -> Option<String> {
    let year = first_year_when(settings, |index| trend.at(index) <= 0.0)?;
    Some(format!("The forecast falls to zero or turns negative by {year}."))
}

fn falls(settings: &ForecastSettings, trend: &Trend) -> Option<String> {
    let (history, target) = (&settings.history, target_index(settings));
    let last = history.peaks.len() - 1;
    let drops = |index: usize| index < target && trend.at(index + 1) < trend.at(index) * (1.0 - LEVEL);
    let ends_lower = trend.at(target) < history.peaks[last] * (1.0 - LEVEL);
    match first_year_when(settings, drops) {
        Some(year) => Some(format!("The forecast falls after {year}.")),
        None => ends_lower.then(|| {
            let (target, last) = (settings.target_year(), history.last_year());
            format!("The forecast for {target} falls below the peak recorded in {last}.")
        }),
    }
}
