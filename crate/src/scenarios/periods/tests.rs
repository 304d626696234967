use super::*;
use crate::numeric::random::stream;
use rand::RngExt;

#[test]
fn the_turbine_follows_its_curve() {
    let turbine = WindModel::default();
    // (6³ - 3³) / (12³ - 3³) = 189 / 1701
    assert!((turbine.power(6.0) - 1.0 / 9.0).abs() < 1e-12);
    assert_eq!([2.0, 12.0, 25.0, 25.1].map(|speed| turbine.power(speed)), [0.0, 1.0, 1.0, 0.0]);
}

#[test]
fn the_standard_day_has_the_rts_load_and_the_weibull_capacity_factor() {
    for seed in 0..4 {
        let day =
            standard_day(LoadShape::WinterWeekday, &WindModel { seed, ..WindModel::default() }).unwrap();
        assert_eq!((day.periods.len(), day.periods[3].load, day.periods[17].load), (24, 0.59, 1.0));
        // The curve integrated over Weibull(2, 9) by SciPy's quad.
        let mean = day.periods.iter().map(|period| period.wind).sum::<f64>() / 24.0;
        assert!((mean - 0.37574).abs() < 0.003, "{mean}");
    }
    let stalled = WindModel { rated: 2.0, ..WindModel::default() };
    assert!(standard_day(LoadShape::WinterWeekday, &stalled).unwrap_err().message.contains("3, 2 and 25"));
}

#[test]
fn a_year_of_three_kinds_of_day_is_recovered_exactly() {
    let level = |day: usize| {
        if day == 200 {
            900.0
        } else if day % 7 < 5 {
            600.0
        } else {
            450.0
        }
    };
    let load: Vec<f64> = (0..365 * 24).map(|hour| level(hour / 24) + (hour % 24) as f64).collect();
    let (chosen, found) = represent(&load, &vec![0.5; load.len()], 5).unwrap();
    let weights: Vec<f64> = chosen.iter().map(|day| day.days_per_year).collect();
    assert_eq!(weights, [1.0, 260.0, 104.0]);
    assert_eq!((chosen[0].name.as_str(), found.peak), ("Day 201 (peak)", 923.0));
    assert_eq!(
        [found.energy_error_percent, found.hourly_error_percent, found.duration_error_percent],
        [0.0; 3]
    );
}

#[test]
fn the_peak_alone_overstates_energy_by_the_hand_worked_amount() {
    let load: Vec<f64> = [100.0, 50.0].into_iter().flat_map(|level| [level; 24]).collect();
    let (chosen, found) = represent(&load, &[0.0; 48], 1).unwrap();
    assert_eq!(chosen[0].days_per_year, 365.0);
    assert!((found.energy_error_percent - 100.0 / 3.0).abs() < 1e-9);
    assert!((found.hourly_error_percent - 100.0 * 0.125f64.sqrt()).abs() < 1e-9);
}

#[test]
fn any_record_keeps_its_peak_and_weighs_a_year() {
    for seed in 0..20 {
        let mut random = stream(seed, 0);
        let (days, count) = (random.random_range(1..40usize), random.random_range(1..12));
        let [load, wind] = [(); 2].map(|()| (0..days * 24).map(|_| random.random()).collect::<Vec<f64>>());
        let (chosen, found) = represent(&load, &wind, count).unwrap();
        assert_eq!(chosen.len(), count.min(days));
        assert!(chosen[0].periods.iter().any(|period| period.load == 1.0));
        assert!((chosen.iter().map(|day| day.days_per_year).sum::<f64>() - 365.0).abs() < 1e-9);
        assert!(found.duration_error_percent <= found.hourly_error_percent + 1e-9);
    }
}

#[test]
fn a_part_day_is_refused() {
    let message = represent(&[1.0; 50], &[0.0; 50], 2).unwrap_err().message;
    assert_eq!(message, "The record has 50 hours: 2 whole days and 2 hours over.");
}

#[test]
fn the_snake_studies_plan_for_the_standard_day() {
    let day = standard_day(LoadShape::WinterWeekday, &WindModel::default()).unwrap();
    for name in ["snake-garver-l1", "snake-ieee24-l2"] {
        assert_eq!(crate::formats::builtin(name).unwrap().operation.days, std::slice::from_ref(&day));
    }
}
