use super::*;
use crate::numeric::random::stream;
use crate::study::ForecastModel::{self, Linear, Quadratic};
use crate::study::History;
use rand::RngExt;

/// Kuwait's generation from 1985, which has a war in it.
const KUWAIT: [f64; 36] = [
    15.417, 16.935, 18.092, 19.599, 21.085, 18.477, 10.78, 16.885, 20.178, 22.802, 23.724, 25.475, 26.724,
    29.984, 31.576, 30.38, 32.24, 34.18, 37.41, 38.78, 41.11, 44.75, 45.83, 48.64, 50.02, 53.66, 54.04,
    57.45, 57.33, 61.24, 64.19, 65.85, 68.4, 69.64, 70.51, 70.51,
];

fn settings(peaks: &[f64], model: ForecastModel) -> ForecastSettings {
    let history = History { first_year: 2001, peaks: peaks.to_vec(), ..History::default() };
    ForecastSettings { history, model, ..ForecastSettings::default() }
}

fn by(forecast: &Forecast, method: FitMethod) -> &Fit {
    forecast.fits.iter().find(|fit| fit.method == method).unwrap()
}

fn assert_close(ours: &[f64], theirs: &[f64]) {
    assert_eq!(ours.len(), theirs.len());
    assert!(ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 1e-7), "{ours:?} is not {theirs:?}");
}

#[test]
fn the_exact_fit_matches_highs_and_least_squares_matches_numpy() {
    let linear = forecast(&settings(&KUWAIT, Linear)).unwrap();
    assert_close(&linear.chosen.coefficients, &[1.814533333, 4.656666667]);
    assert_close(&by(&linear, FitMethod::LeastSquares).coefficients, &[1.754259846, 6.820998413]);
    let errors = |fit: &Fit| [fit.mean_error_percent, fit.held_back_error_percent.unwrap()];
    assert_close(&errors(&linear.chosen), &[11.628946415, 10.478180759]);

    let quadratic = forecast(&settings(&KUWAIT, Quadratic)).unwrap();
    assert_close(&quadratic.chosen.coefficients, &[0.037520791, 0.416958925, 14.962520284]);
    assert_close(
        &by(&quadratic, FitMethod::LeastSquares).coefficients,
        &[0.027078032, 0.752372664, 13.166283894],
    );
    assert_close(&errors(&quadratic.chosen), &[6.509691554, 8.619449062]);
}

#[test]
fn the_hybrids_come_within_one_percent_of_the_optimum_at_any_scale() {
    for seed in 0..40 {
        let mut random = stream(seed, 1);
        let (scale, noise) =
            (10f64.powi(random.random_range(-6..12)), 0.3f64.powi(random.random_range(1..9)));
        let (rate, years) = (random.random_range(0.95..1.15f64), random.random_range(4..60));
        let peak = |year| scale * rate.powi(year) * (1.0 + noise * random.random_range(-1.0..1.0));
        let peaks: Vec<f64> = (0..years).map(peak).collect();
        let error = |method| {
            Trend::fit(&peaks, 2 + seed as usize % 2, method, seed).unwrap().error_percent(&peaks, 0)
        };
        for method in [FitMethod::SoScaParallel, FitMethod::SoScaSeries] {
            let ratio = error(method) / error(FitMethod::Exact);
            assert!(
                (1.0 - 1e-6..1.01).contains(&ratio),
                "{method:?} is at {ratio} of the optimum, seed {seed}"
            );
        }
    }
}

#[test]
fn a_straight_line_is_fitted_by_every_method_and_extended() {
    let line = forecast(&settings(&[110.0, 120.0, 130.0, 140.0], Linear)).unwrap();
    line.fits.iter().for_each(|fit| assert_close(&fit.coefficients, &[10.0, 100.0]));
    assert_eq!((line.target_year, line.held_back_years, line.warning), (2014, 1, None));
    assert_close(&[line.target_peak, line.growth], &[240.0, 240.0 / 140.0]);
    assert_close(&[growth(&settings(&[7.0; 5], Quadratic)).unwrap()], &[1.0]);
}

#[test]
fn a_falling_forecast_reaches_a_study_only_when_accepted_and_a_negative_one_never() {
    let mut falling = settings(&[200.0, 190.0, 180.0], Linear);
    assert_eq!(forecast(&falling).unwrap().warning.unwrap(), "The forecast falls after 2003.");
    assert!(growth(&falling).unwrap_err().message.contains("accept_fall"));
    falling.accept_fall = true;
    assert_close(&[growth(&falling).unwrap()], &[80.0 / 180.0]);
    falling.target_year = Some(2040);
    assert!(growth(&falling).unwrap_err().message.contains("negative"));
}

#[test]
fn bad_histories_are_refused_with_the_cause() {
    let cause = |settings: ForecastSettings| forecast(&settings).unwrap_err().message;
    assert!(cause(settings(&[1.0, 2.0, 3.0], Quadratic)).contains("at least 4, but the history has 3"));
    assert!(cause(settings(&[], Linear)).starts_with("Too few years"));
    assert!(cause(settings(&[1.0, -2.0, 3.0], Linear)).contains("peak of 2002"));
    assert!(
        cause(ForecastSettings { target_year: Some(1990), ..settings(&KUWAIT, Linear) })
            .contains("target year")
    );
}
