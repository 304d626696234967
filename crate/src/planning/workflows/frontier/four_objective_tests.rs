//! Akbari's four objectives, on a grid small enough to work by hand.

use super::tests::trace;
use crate::analysis::flow::tests::{bus, corridor, unit};
use crate::network::{BusKind, Corridor, CostCurve, Network, Unit};
use crate::planning::Quiet;
use crate::planning::evaluate::{Assessor, Cutoff, check};
use crate::planning::problem::Model;
use crate::study::{GivenScenario, Objective, Physics, Security, Stage, Study, Uncertainty};

const HOURS: f64 = 8760.0;
/// By stage: the cost factor, and the load in MW of each scenario.
const STAGES: [(f64, [f64; 2]); 2] = [(1.0, [100.0, 120.0]), (0.5, [150.0, 180.0])];
const PROBABILITIES: [f64; 2] = [0.75, 0.25];

/// Power at 10 $/MWh behind circuits of 50 MW, and 60 MW at 40 $/MWh beside the load. Costs are in M$.
fn study() -> Study {
    let priced = |bus, most, price| Unit {
        pmax_mw: Some(most),
        cost: Some(CostCurve::linear(price)),
        ..unit(bus, 0.0)
    };
    let line = Corridor {
        rating_mva: Some(50.0),
        max_new: 3,
        cost: 8.0,
        outages_per_year: Some(1.0),
        outage_hours: Some(87.6),
        ..corridor(1, 2, 0.0, 0.002)
    };
    let mut study = Study::of(Network {
        buses: vec![bus(1, BusKind::Slack, 0.0, 0.0), bus(2, BusKind::Voltage, 100.0, 0.0)],
        corridors: vec![line],
        units: vec![priced(1, 1000.0, 10.0), priced(2, 60.0, 40.0)],
        dollars_per_cost_unit: 1e6,
        ..Network::default()
    });
    let later = Stage { year: 1.0, cost_factor: 0.5, demand_scale: 1.5, ..Stage::default() };
    study.operation.stages = vec![Stage::default(), later];
    let given = [(0.75, 1.0), (0.25, 1.2)]
        .map(|(probability, demand)| GivenScenario { probability, demand: vec![demand; 2] });
    study.operation.uncertainty = Some(Uncertainty { given: given.into(), ..Uncertainty::default() });
    (study.economics.operating_cost, study.economics.shedding_dollars_per_mwh) = (true, Some(1000.0));
    study.frontier.objectives = vec![
        Objective::Investment,
        Objective::OperatingCost,
        Objective::SheddingCost,
        Objective::LoadingFactor,
    ];
    (study.frontier.grid, study.frontier.passes, study.frontier.evaluations) = (2, 1, Some(12));
    study
}

/// The objectives of a plan with these `circuits` by stage. Each circuit is out for 1% of the year.
fn by_hand(circuits: [f64; 2], has_outages: bool) -> [f64; 4] {
    let mut values = [8.0 * (circuits[0] - 1.0) + 4.0 * (circuits[1] - circuits[0]), 0.0, 0.0, 0.0];
    for ((factor, loads), circuits) in STAGES.into_iter().zip(circuits) {
        for (load, probability) in loads.into_iter().zip(PROBABILITIES) {
            let shed = |circuits: f64| (load - 50.0 * circuits - 60.0).max(0.0);
            let cheap = load.min(50.0 * circuits);
            let after_outage = if has_outages { 0.01 * circuits * shed(circuits - 1.0) } else { 0.0 };
            let yearly = factor * probability * HOURS / 1e6;
            values[1] += yearly * (10.0 * cheap + 40.0 * (load - cheap - shed(circuits)));
            values[2] += yearly * 1000.0 * (shed(circuits) + after_outage);
            values[3] -= probability * ((50.0 * circuits + 60.0) / load - 1.0) / 2.0;
        }
    }
    values
}

#[test]
fn the_frontier_is_that_worked_by_hand_with_and_without_outages() {
    for security in [Security::None, Security::Circuit] {
        let mut study = study();
        study.criteria.security = security;
        let plans = (1..=4).flat_map(|first| (first..=4).map(move |second| [first, second].map(f64::from)));
        let all: Vec<_> = plans.map(|circuits| by_hand(circuits, security == Security::Circuit)).collect();
        let beats = |a: &[f64; 4], b: &[f64; 4]| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        let expected: Vec<_> = all.iter().filter(|b| !all.iter().any(|a| beats(a, b))).collect();
        let found = trace(&study, None);
        assert_eq!(found.points.len(), expected.len(), "{security:?}");
        for values in expected {
            let is_near = |found: &[f64]| found.iter().zip(values).all(|(a, b)| (a - b).abs() < 1e-3);
            assert!(
                found.points.iter().any(|point| is_near(&point.values)),
                "{values:?} in {:?}",
                found.points
            );
        }
    }
}

#[test]
fn a_cell_that_no_plan_fits_is_empty() {
    // Shedding is cheaper than the local unit, so building lowers the one cost and raises the other.
    let mut study = study();
    study.economics.shedding_dollars_per_mwh = Some(20.0);
    let found = trace(&study, None);
    let empty: Vec<bool> = found.cells.iter().map(|cell| cell.point.is_none()).collect();
    assert_eq!(empty, [false, false, false, false, false, true, true, true]);
}

#[test]
fn a_search_may_sample_outages_but_a_check_does_not() {
    let mut study = study();
    study.criteria.security = Security::Circuit;
    study.operation.uncertainty.iter_mut().for_each(|uncertainty| uncertainty.sample_outages = true);
    let model = Model::new(&study).unwrap();
    // Three circuits shed only in the rarer scenario of the second stage, and only after an outage.
    let searched = Assessor::new(&model.for_search()).unwrap().assess(&[2, 0], Cutoff::NONE).cost;
    let checked = check(&model, &model.plan_of(&[2, 0], &[]), &Quiet::default()).unwrap().cost;
    assert_eq!(searched.shedding, 0.0);
    assert!((checked.shedding - by_hand([3.0, 3.0], true)[2]).abs() < 1e-4);
    // With two, the likelier scenario sheds 40 MW there, for 2% of the year, and counts for both.
    let searched = Assessor::new(&model.for_search()).unwrap().assess(&[1, 0], Cutoff::NONE).cost;
    let expected = by_hand([2.0, 2.0], false)[2] + 0.5 * 0.02 * 40.0 * HOURS * 1e-3;
    assert!((searched.shedding - expected).abs() < 1e-3);
}

#[test]
fn an_objective_that_the_study_cannot_give_is_refused() {
    let study = Study { physics: Physics::Dc, ..study() };
    let refusal = super::round(&Model::new(&study).unwrap(), 0, Vec::new()).unwrap_err();
    assert_eq!(refusal.message, "The objective loading-factor needs AC physics.");
}

#[test]
fn annualised_costs_of_one_year_are_labelled_a_year() {
    let unit_of = |study: &Study| super::conclude(study, Vec::new()).unwrap().objectives.remove(0).unit;
    let mut study = study();
    (study.network.cost_unit, study.economics.annualise) = ("M$".into(), Some(Default::default()));
    assert_eq!(unit_of(&study), "M$");
    study.operation.stages.clear();
    study.operation.uncertainty = None;
    assert_eq!(unit_of(&study), "M$ a year");
}
