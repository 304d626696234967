use super::*;
use crate::planning::evaluate::{Assessor, CheckStatus, Cutoff, Recorder, ViolationKind};
use crate::study::{CompensationType, Day, Period, StorageOffer};

fn shed_mw(result: &CheckResult) -> f64 {
    result.violations.iter().filter(|v| v.kind == ViolationKind::Shed).map(|v| v.amount).sum()
}

#[test]
fn each_optimum_is_feasible_and_needs_every_circuit() {
    for (name, dispatch, security, cost, plan) in OPTIMA {
        let study = case(name, dispatch, security);
        let result = check(&study, plan);
        assert_eq!(result.status, CheckStatus::Feasible, "{name} {dispatch}: {}", result.summary);
        assert_near(result.cost.total, cost);
        let model = Model::new(&study).unwrap();
        let (choice, mut assessor) =
            (model.choice_of(&result.plan).unwrap().0, Assessor::new(&model).unwrap());
        for gene in (0..choice.len()).filter(|&gene| choice[gene] > 0) {
            let mut less = choice.clone();
            less[gene] -= 1;
            assert!(!assessor.assess(&less, Cutoff::feasible_within(cost)).is_feasible());
        }
        assert!(assessor.assess(&choice, Cutoff::feasible_within(cost + 1e-6)).is_feasible());
    }
}

#[test]
fn unexpanded_cases_shed_the_published_amounts() {
    assert_near(shed_mw(&check(&case("garver", "free", Security::None), "")), 370.0);
    assert_near(shed_mw(&check(&case("garver", "fixed", Security::None), "")), 545.0);
    assert_near(shed_mw(&check(&case("ieee24", "free", Security::None), "")), 676.0);
}

#[test]
fn compensation_makes_garver_secure_for_168() {
    let mut study = case("garver", "free", Security::Circuit);
    study.equipment.compensation = vec![CompensationType { reactance_share: 0.5, cost_share: 0.2 }];
    assert_eq!(check(&study, "2-6x2 3-5x2 4-6x2").status, CheckStatus::Violated);
    let result = check(&study, "2-6x2 3-5x2 4-6x2 compensation:2-4=50");
    assert_eq!((result.status, result.cost.total), (CheckStatus::Feasible, 168.0));
}

#[test]
fn screening_and_warm_starts_change_no_assessment() {
    for seed in 0..150 {
        let mut study = random_study(seed);
        study.economics.operating_cost = seed % 2 == 0;
        let model = Model::new(&study).unwrap();
        let (mut searching, random) = (Assessor::new(&model).unwrap(), &mut random::stream(seed, 1));
        for _ in 0..8 {
            let choice: Vec<u8> =
                model.space.most.iter().map(|&most| random.random_range(0..=most)).collect();
            let mut recorder = Recorder::default();
            let full = Assessor::new(&model).unwrap().check(&choice, &[], &mut recorder);
            let quick = searching.assess(&choice, Cutoff::feasible_within(f64::INFINITY));
            assert_eq!((quick.is_feasible(), full.unsolved), (full.is_feasible(), 0), "seed {seed}");
            assert_eq!(recorder.violations.is_empty(), full.is_feasible());
            if recorder.violations.iter().all(|violation| violation.kind != ViolationKind::Overload) {
                assert_near(searching.assess(&choice, Cutoff::NONE).violation, full.violation);
            }
            if full.is_feasible() {
                assert_near(quick.cost.total, full.cost.total);
            }
        }
    }
}

#[test]
fn every_bus_balances_with_losses() {
    let mut study = case("ieee24", "free", Security::Circuit);
    study.physics = Physics::DcLosses;
    for state in check(&study, OPTIMA[10].4).states {
        let snapshot = state.snapshot.unwrap();
        let mut balance: Vec<f64> =
            snapshot.shed_mw.iter().zip(&snapshot.demand_mw).map(|(s, d)| s - d).collect();
        let at = |bus: BusId| bus.0 as usize - 1;
        snapshot
            .generator_bus
            .iter()
            .zip(&snapshot.generator_mw)
            .for_each(|(&bus, mw)| balance[at(bus)] += mw);
        for (index, corridor) in study.network.corridors.iter().enumerate() {
            balance[at(corridor.from)] -= snapshot.flow_mw[index];
            balance[at(corridor.to)] += snapshot.flow_mw[index] - snapshot.loss_mw[index];
        }
        assert!(
            balance.iter().all(|mw| mw.abs() < 1e-4) && state.max_loading < 1.0 + 1e-6,
            "{}",
            state.label
        );
        assert!(snapshot.loss_mw.iter().sum::<f64>() > 100.0);
    }
}

/// A unit that cannot go below 120 MW, for a load of 100 MW: only invented losses could absorb the rest.
#[test]
fn losses_are_not_invented_to_absorb_a_surplus() {
    let mut study = two_buses(2);
    (study.physics, study.network.corridors[0].r_pu) = (Physics::DcLosses, 0.01);
    study.network.units[0].pmin_mw = Some(100.6);
    assert_eq!(check(&study, "").violations[0].kind, ViolationKind::Surplus);
}

#[test]
fn priced_shedding_and_running_are_costs() {
    let mut study = two_buses(1);
    (study.economics.operating_cost, study.economics.shedding_dollars_per_mwh) = (true, Some(1000.0));
    let result = check(&study, "");
    assert_eq!(result.status, CheckStatus::Feasible);
    assert_near(result.cost.operation, 80.0 * 10.0 * 8760.0);
    assert_near(result.cost.shedding, 20.0 * 1000.0 * 8760.0);
}

/// Four hours at 100 MW and twenty at `night` times that, with storage of 30 MW and 200 MWh on offer.
fn with_storage(existing: u32, night: f64) -> Study {
    let mut study = two_buses(existing);
    let periods =
        [(20.0, night), (4.0, 1.0)].map(|(hours, load)| Period { hours, load, ..Period::default() });
    study.operation.days = vec![Day { name: String::new(), days_per_year: 365.0, periods: periods.into() }];
    study.equipment.storage = Some(StorageOffer {
        unit_mwh: 200.0,
        reserve_mwh: 10.0,
        trimmed: true,
        cost_per_mw: 1.0,
        cost_per_mwh: 0.1,
        charge_efficiency: 0.8,
        discharge_efficiency: 0.8,
        ..StorageOffer::default()
    });
    study
}

/// The peak needs 20 MW for 4 h, which takes 100 MWh from the store and 125 MWh, or 6.25 MW, at night.
#[test]
fn storage_is_sized_for_its_daily_cycle() {
    let result = check(&with_storage(1, 0.7), "storage:2");
    assert_eq!(result.status, CheckStatus::Feasible);
    assert_near(result.plan.storage[0].power_mw, 20.0);
    assert_near(result.plan.storage[0].energy_mwh, 110.0);
    assert_near(result.cost.storage, 31.0);
    assert_near(result.states[0].snapshot.as_ref().unwrap().generator_mw[1], -6.25);
    assert_near(result.states[0].stored_mwh[0], 10.0);
    assert_near(result.states[1].stored_mwh[0], 110.0);
    assert_eq!(check(&with_storage(1, 0.75), "storage:2").status, CheckStatus::Violated);
}

/// After an outage at night, 85 MW needs 5 MW for 20 h: more energy than the peak's 20 MW for 4 h.
#[test]
fn storage_holds_energy_for_outages() {
    let mut study = with_storage(2, 0.85);
    study.criteria.security = Security::Circuit;
    let result = check(&study, "storage:2");
    assert_eq!(result.status, CheckStatus::Feasible);
    assert_near(result.plan.storage[0].power_mw, 20.0);
    assert_near(result.plan.storage[0].energy_mwh, 135.0);
    study.operation.days[0].periods[0].load = 0.9;
    assert_near(shed_mw(&check(&study, "storage:2")), 10.0 - 190.0 * 0.8 / 20.0);
}
