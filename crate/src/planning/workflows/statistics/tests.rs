use super::rank::all_pairs;
use super::*;
use crate::formats::builtin;
use crate::study::{Method, ParameterSweep};

#[test]
fn the_exact_test_counts_the_arrangements_that_enumeration_does() {
    let first = vec![110.0, 110.0, 130.0, 140.0, 110.0, 130.0];
    let second = vec![130.0, 160.0, 140.0, 170.0, 160.0, 200.0, 110.0];
    let test = all_pairs(&[first, second])[0];
    assert!((test.p_value - 89.0 / 1716.0).abs() < 1e-12);
    assert!((test.win_chance - 35.0 / 42.0).abs() < 1e-12);
    assert_eq!(test.better, None);
}

#[test]
fn large_samples_match_scipy() {
    let first = (0..60).map(|i| f64::from(100 + i * 7 % 13)).collect();
    let second = (0..55).map(|i| f64::from(101 + i * 5 % 14)).collect();
    assert!((all_pairs(&[first, second])[0].p_value - 0.042165431).abs() < 1e-6);
}

#[test]
fn failures_rank_last_and_many_pairs_are_corrected() {
    let tests = all_pairs(&[vec![f64::INFINITY; 5], vec![1.0; 5], vec![1.0 + 1e-9; 5]]);
    // Only 2 of the 252 ways to split ten trials separate them fully.
    assert!((tests[0].adjusted_p_value - 3.0 * 2.0 / 252.0).abs() < 1e-12);
    assert_eq!(tests.iter().map(|test| test.better).collect::<Vec<_>>(), [Some(1), Some(2), None]);
    assert_eq!((tests[2].p_value, tests[2].win_chance), (1.0, 0.5));
}

fn trial(cost: Option<f64>, found_at: u32) -> TrialRecord {
    let point = CurvePoint { evaluations: found_at, elapsed_ms: found_at.into(), cost, lower_bound: None };
    let curve = cost.map(|_| point).into_iter().collect();
    TrialRecord {
        trial: 0,
        cost,
        plan: None,
        evaluations: 100,
        elapsed_ms: 100.0,
        timed_out: false,
        variance: Some(2.0),
        curve,
    }
}

#[test]
fn standings_match_a_hand_calculation() {
    let mut study = builtin("garver").unwrap();
    study.search.evaluations = Some(100);
    let costs = [(Some(110.0), 10), (Some(110.0), 30), (Some(130.0), 5), (Some(150.0), 40), (None, 0)];
    let records = vec![costs.map(|(cost, found_at)| trial(cost, found_at)).to_vec(), Vec::new()];
    let comparison = compare(&study, records, Some(110.0)).unwrap();
    let [standing] = &comparison.standings[..] else { panic!("only one entrant has trials") };
    assert_eq!(
        standing.costs,
        Some(Quartiles { best: 110.0, lower: 110.0, median: 120.0, upper: 135.0, worst: 150.0 })
    );
    assert_eq!((standing.mean, standing.deviation), (Some(125.0), Some((1100.0f64 / 3.0).sqrt())));
    assert_eq!((standing.feasible, standing.success_rate, standing.time_to_goal_ms), (4, 0.4, Some(20.0)));
    assert_eq!(standing.gap, Some(125.0 / 110.0 - 1.0));
    assert_eq!((standing.band[0].evaluations, standing.band.len()), (40, 61));
    assert_eq!(comparison.summary, "so-sca-parallel reached the goal in 2 of 5 trials.");
}

#[test]
fn a_sweep_enters_each_method_at_each_value_on_one_budget() {
    let mut study = builtin("garver").unwrap();
    study.compare.methods = vec![Method::Mabc, Method::Pso];
    study.compare.sweep = Some(ParameterSweep { parameter: "population".into(), values: vec![10.0, 20.0] });
    let Lineup { entrants, evaluations, .. } = lineup(&study).unwrap();
    assert_eq!(entrants[2].label, "pso population=10");
    assert_eq!(
        entrants.iter().map(|e| e.search.parameters.population.unwrap()).collect::<Vec<_>>(),
        [10, 20, 10, 20]
    );
    assert!(entrants.iter().all(|entrant| entrant.search.evaluations == Some(evaluations)));
}
