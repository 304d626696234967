mod audit;

use crate::analysis::flow::tests::{bus, corridor, unit};
use crate::formats::builtin;
use crate::network::{BusId, BusKind, Corridor, CostCurve, Network, Unit};
use crate::numeric::random::stream;
use crate::planning::Quiet;
use crate::planning::evaluate::{Assessor, CheckResult, CheckStatus, Cutoff, ViolationKind, check};
use crate::planning::problem::{Model, parse_plan};
use crate::planning::workflows::{PlanStatus, plan};
use crate::study::{Day, Period, Security, StorageOffer, Study};
use audit::audit;
use rand::RngExt;

fn study(name: &str, dispatch: &str, security: Security) -> Study {
    let mut study = builtin(name).unwrap();
    (study.operation.dispatch, study.criteria.security) = (dispatch.into(), security);
    (study.search.trials, study.search.time_limit_s) = (Some(1), Some(1e6));
    study
}

fn checked(study: &Study, text: &str) -> CheckResult {
    let plan = parse_plan(text, &study.network).unwrap();
    check(&Model::new(study).unwrap(), &plan, &Quiet::default()).unwrap()
}

fn planned(study: &Study) -> CheckResult {
    let result = plan(study, &mut Quiet::default()).unwrap();
    assert_eq!(result.status, PlanStatus::Feasible, "{}", result.summary);
    result.check.unwrap()
}

/// Plans whose reactive sources were sized by Ipopt, and their costs rounded up.
const REFERENCE: [(&str, &str, Security, &str, f64); 6] = [
    ("garver-ac", "free", Security::None, "2-6 3-5 4-6x2", 123.43),
    ("garver-ac", "free", Security::Circuit, "2-6x2 3-5x2 4-6x2", 173.47),
    ("garver-ac", "fixed", Security::None, "2-6 3-5 4-6x2", 130.09),
    ("ieee24-ac", "free", Security::None, "6-10 7-8x2", 52.99),
    ("ieee24-ac", "G1", Security::None, "6-10 7-8x2 14-16 16-17 17-18", 159.51),
    ("ieee24-ac", "free", Security::Circuit, "1-5 3-24 4-9 6-10x2 7-8x2 14-23 15-24", 324.44),
];

#[test]
fn reactive_sources_cost_what_ipopt_finds() {
    for (name, dispatch, security, plan, cost) in REFERENCE {
        let study = study(name, dispatch, security);
        let result = checked(&study, plan);
        assert_eq!(result.status, CheckStatus::Feasible, "{name} {plan}");
        assert!((cost - 0.02..=cost).contains(&result.cost.total), "{name} {plan}: {}", result.cost.total);
        audit(&study, &result);
    }
}

#[test]
fn auto_matches_or_beats_every_reference_plan() {
    for (name, dispatch, security, _, cost) in REFERENCE {
        let mut study = study(name, dispatch, security);
        study.search.target = Some(cost);
        let result = planned(&study);
        assert!(result.cost.total <= cost, "{name} {dispatch}: {}", result.cost.total);
        audit(&study, &result);
    }
}

#[test]
fn a_failing_plan_names_the_outage_the_element_and_the_amount() {
    let result = checked(&study("garver-ac", "free", Security::Circuit), "2-6 3-5 4-6x2");
    let worst = result.violations.iter().max_by(|a, b| a.amount.total_cmp(&b.amount)).unwrap();
    assert_eq!(result.status, CheckStatus::Violated);
    assert!(
        worst.outage.is_some() && (worst.bus.is_some() || worst.corridor.is_some()) && worst.amount > 1.0
    );
}

#[test]
fn given_sources_are_taken_as_they_are() {
    let study = study("garver-ac", "free", Security::None);
    assert_eq!(checked(&study, "2-6 3-5 4-6x2 reactive:2=10 reactive:5=20").status, CheckStatus::Violated);
    let ample = checked(&study, "2-6 3-5 4-6x2 reactive:2=20 reactive:5=40");
    assert!(ample.status == CheckStatus::Feasible && (ample.cost.total - 128.2).abs() < 1e-9);
}

#[test]
fn a_fixed_dispatch_holds_outputs_and_voltages_in_every_state() {
    let study = study("garver-ac", "fixed", Security::Circuit);
    let result = checked(&study, "2-6x2 3-5x2 4-6x2");
    audit(&study, &result);
    let intact = result.states[0].snapshot.clone().unwrap();
    for snapshot in result.states.iter().filter_map(|state| state.snapshot.as_ref()) {
        assert!((snapshot.generator_mw[1] - 322.0).abs() + (snapshot.generator_mw[2] - 297.0).abs() < 1e-6);
        assert!([0, 2, 5].iter().all(|&bus| (snapshot.vm_pu[bus] - intact.vm_pu[bus]).abs() < 1e-7));
    }
}

#[test]
fn the_l_index_limit_buys_reactive_power_or_fails_the_plan() {
    let mut study = study("ieee24-ac", "free", Security::None);
    let loose = checked(&study, "6-10 7-8x2 14-16");
    let limit = 0.97 * loose.l_index.unwrap();
    study.criteria.max_l_index = Some(limit);
    let tight = checked(&study, "6-10 7-8x2 14-16");
    assert_eq!(tight.status, CheckStatus::Feasible);
    assert!(tight.l_index.unwrap() < limit + 1e-5 && tight.cost.total > loose.cost.total);

    study.criteria.max_l_index = Some(0.01);
    assert!(
        checked(&study, "6-10 7-8x2").violations.iter().any(|broken| broken.kind == ViolationKind::LIndex)
    );
}

#[test]
fn storage_carries_a_peak_that_the_unit_cannot() {
    let network = Network {
        buses: vec![bus(1, BusKind::Slack, 0.0, 0.0), bus(2, BusKind::Load, 100.0, 0.0)],
        corridors: vec![Corridor { rating_mva: Some(200.0), ..corridor(1, 2, 0.0, 0.1) }],
        units: vec![Unit {
            pmax_mw: Some(80.0),
            qmin_mvar: Some(-50.0),
            qmax_mvar: Some(50.0),
            cost: Some(CostCurve::linear(10.0)),
            ..unit(1, 0.0)
        }],
        ..Network::default()
    };
    let mut study = Study::of(network);
    let period = |hours, load| Period { hours, load, ..Period::default() };
    let periods = vec![period(20.0, 0.5), period(4.0, 1.0)];
    study.operation.days = vec![Day { name: String::new(), days_per_year: 1.0, periods }];
    study.economics.operating_cost = true;
    study.equipment.storage = Some(StorageOffer {
        buses: Some(vec![BusId(2)]),
        max_units: 5,
        unit_mw: 15.0,
        unit_mwh: 45.0,
        cost_per_unit: 1000.0,
        charge_efficiency: 0.8,
        discharge_efficiency: 0.8,
        ..StorageOffer::default()
    });
    // 20 MW for 4 h draws 100 MWh from store, which takes three units, and 125 MWh to put back.
    let result = planned(&study);
    assert_eq!(result.plan.storage[0].count, 3);
    assert!((result.cost.operation - 10.0 * (20.0 * 50.0 + 4.0 * 80.0 + 125.0)).abs() < 0.1);
    audit(&study, &result);
}

#[test]
fn a_staged_plan_holds_in_every_stage() {
    let mut study = study("das-garver-stages", "free", Security::None);
    study.search.evaluations = Some(150);
    let result = planned(&study);
    assert_eq!(result.states.len(), 3);
    audit(&study, &result);
}

#[test]
fn a_snake_plan_holds_in_every_hour_and_outage() {
    let mut study = study("snake-garver", "free", Security::Circuit);
    (study.forecast, study.search.evaluations) = (None, Some(40));
    let found = planned(&study);
    audit(&study, &found);

    let stored = checked(&study, "2-6x3 3-5x2 4-6x3 2-3 storage:5x2 wind:5x2");
    assert_eq!(stored.status, CheckStatus::Feasible);
    audit(&study, &stored);
}

#[test]
fn shortcuts_never_change_a_verdict() {
    for (seed, dispatch) in [(0, "free"), (1, "fixed")] {
        let study = study("garver-ac", dispatch, Security::Circuit);
        let (model, mut random) = (Model::new(&study).unwrap(), stream(seed, 0));
        let (good, _) = model.choice_of(&parse_plan("2-6x2 3-5x2 4-6x2", &study.network).unwrap()).unwrap();
        let mut assessor = Assessor::new(&model).unwrap();
        for _ in 0..25 {
            let mut choice = good.clone();
            for _ in 0..3 {
                choice[random.random_range(0..good.len())] = random.random_range(0..3);
            }
            let quick = assessor.assess(&choice, Cutoff::feasible_within(f64::INFINITY));
            let full = check(&model, &model.plan_of(&choice, &[]), &Quiet::default()).unwrap();
            assert_eq!(quick.is_feasible(), full.status == CheckStatus::Feasible, "{choice:?}");
            assert!(!quick.is_feasible() || (quick.cost.total - full.cost.total).abs() < 0.11, "{choice:?}");
        }
    }
}
