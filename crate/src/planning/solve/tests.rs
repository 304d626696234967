//! What every search must do, whatever the sign and the unit of its costs.

use super::registry::{METHODS, search};
use super::{Ending, TrialResult};
use crate::formats::{builtin, study_from_value};
use crate::planning::Quiet;
use crate::planning::problem::Model;
use crate::study::{CompensationType, Method, Physics, Study};

/// One trial of every method that serves the study and needs no solver.
fn trials(study: &Study, evaluations: u32) -> Vec<(Method, TrialResult)> {
    let able = METHODS.iter().filter(|entry| entry.physics.contains(&study.physics) && !entry.needs_solver);
    able.map(|entry| (entry.name, trial(study, entry.name, evaluations))).collect()
}

fn trial(study: &Study, method: Method, evaluations: u32) -> TrialResult {
    let mut study = study.clone();
    (study.search.method, study.search.evaluations) = (method, Some(evaluations));
    search(&Model::new(&study).unwrap(), 0, 1e9, &mut Quiet::default()).unwrap()
}

fn cost(result: &TrialResult) -> f64 {
    result.best.as_ref().map_or(f64::INFINITY, |best| best.cost.total)
}

fn scaled(name: &str, factor: f64) -> Study {
    let mut study = builtin(name).unwrap();
    study.network.corridors.iter_mut().for_each(|corridor| corridor.cost *= factor);
    if let Some(offer) = &mut study.equipment.reactive {
        (offer.fixed_cost, offer.cost_per_mvar) = (factor * offer.fixed_cost, factor * offer.cost_per_mvar);
    }
    study
}

/// Powers of two, about 1e-9 and 1e9, scale every sum exactly. So not even a tie may fall otherwise.
#[test]
fn the_unit_of_money_changes_no_step_of_a_dc_search() {
    let path = |factor: f64| {
        let mut study = scaled("garver", factor);
        study.equipment.compensation = vec![CompensationType { reactance_share: 0.3, cost_share: 0.1 }];
        let steps = |result: TrialResult| {
            let curve: Vec<_> =
                result.curve.iter().map(|at| (at.evaluations, at.cost.map(|cost| cost / factor))).collect();
            assert!(!curve.is_empty());
            (curve, result.evaluations)
        };
        trials(&study, 600).into_iter().map(|(method, result)| (method, steps(result))).collect::<Vec<_>>()
    };
    let plain = path(1.0);
    assert_eq!(path(2f64.powi(-30)), plain);
    assert_eq!(path(2f64.powi(30)), plain);
}

/// Ipopt sizes the sources of this optimum at 123.43 in all.
#[test]
fn the_unit_of_money_changes_no_ac_plan() {
    for factor in [1e-9, 1e9] {
        let found = cost(&trial(&scaled("garver-ac", factor), Method::Auto, 300)) / factor;
        assert!((found - 123.43).abs() < 0.01, "{found} at {factor}");
    }
}

/// Bus 2 has 10 MW of load, and pays 50 $/MWh for up to 200 MW more, made at 10 $/MWh. A circuit carries 100 MW for 1 M$.
fn with_a_paying_load(physics: Physics) -> Study {
    let text = include_str!("../../../../tests/fixtures/verdicts/negative-running-cost.json");
    let mut study = study_from_value(serde_json::from_str(text).unwrap()).unwrap();
    study.physics = physics;
    study
}

/// With two circuits: 1 + 8760 (200 x 10 - 190 x 50) / 1e6 = -64.7, and a little more for AC losses. With one: -30.7.
#[test]
fn every_search_builds_what_earns_money() {
    for (physics, right, tolerance) in [(Physics::Dc, -64.7, 1e-6), (Physics::Ac, -64.6, 0.1)] {
        for (method, result) in trials(&with_a_paying_load(physics), 200) {
            // The constructive heuristic stops at the first plan that is feasible.
            if method != Method::Constructive {
                assert!((cost(&result) - right).abs() < tolerance, "{method}: {}", cost(&result));
            }
        }
    }
}

#[test]
fn a_negative_target_is_met_by_a_plan_that_costs_as_much() {
    let mut study = with_a_paying_load(Physics::Dc);
    for (target, ending) in [(-64.7, Ending::Target), (-64.8, Ending::Finished)] {
        study.search.target = Some(target);
        assert_eq!(trial(&study, Method::Auto, 200).ending, ending);
    }
}

/// No plan is cheaper than another here, so nothing may pass for a gain.
#[test]
fn a_search_among_free_items_ends() {
    let study = scaled("garver", 0.0);
    let result = trial(&study, Method::Auto, 100_000);
    assert!(cost(&result) == 0.0 && result.evaluations < 1000, "{}", result.evaluations);
}
