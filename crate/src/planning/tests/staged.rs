//! Stages and scenarios, through every search and under both kinds of physics.

use crate::analysis::flow::tests::{bus, corridor, unit};
use crate::formats::builtin;
use crate::network::{BusKind, Corridor, Network, Unit};
use crate::numeric::random;
use crate::planning::Quiet;
use crate::planning::evaluate::{Assessor, Cutoff};
use crate::planning::problem::Model;
use crate::planning::workflows::{PlanResult, plan};
use crate::study::{GivenScenario, Method, Physics, Security, Stage, Study, Uncertainty};
use rand::RngExt;

const SEARCHES: [Method; 8] = [
    Method::Auto,
    Method::So,
    Method::Sca,
    Method::SoScaParallel,
    Method::SoScaSeries,
    Method::Pso,
    Method::Cbga,
    Method::Mabc,
];

fn every_search() -> impl Iterator<Item = (Physics, Method)> {
    let pairs = SEARCHES.into_iter().flat_map(|method| [(Physics::Dc, method), (Physics::Ac, method)]);
    pairs.chain([(Physics::Dc, Method::Constructive)])
}

fn stage(year: f64, cost_factor: f64, demand_scale: f64) -> Stage {
    Stage { year, cost_factor, demand_scale, ..Stage::default() }
}

/// Loads of 100 and 50 MW, each behind one circuit of 60 MW. More cost 10 and 7.
fn feeders(stages: Vec<Stage>) -> Study {
    let feeder =
        |to, cost| Corridor { rating_mva: Some(60.0), max_new: 3, cost, ..corridor(1, to, 0.0, 0.02) };
    let mut study = Study::of(Network {
        buses: vec![
            bus(1, BusKind::Slack, 0.0, 0.0),
            bus(2, BusKind::Load, 100.0, 0.0),
            bus(3, BusKind::Load, 50.0, 0.0),
        ],
        corridors: vec![feeder(2, 10.0), feeder(3, 7.0)],
        units: vec![Unit { pmax_mw: Some(500.0), ..unit(1, 0.0) }],
        ..Network::default()
    });
    study.operation.stages = stages;
    study
}

fn run(study: &Study, physics: Physics, method: Method, evaluations: u32) -> PlanResult {
    let mut study = Study { physics, ..study.clone() };
    (study.search.method, study.search.evaluations) = (method, Some(evaluations));
    plan(&study, &mut Quiet::default()).unwrap()
}

/// The far bus, the stage and the count of each addition.
fn built(result: &PlanResult) -> Vec<(u32, usize, u32)> {
    let circuits = result.plan.iter().flat_map(|plan| &plan.circuits);
    let mut built: Vec<_> = circuits.map(|new| (new.to.0, new.stage, new.count)).collect();
    built.sort_unstable();
    built
}

#[test]
fn every_search_builds_each_circuit_when_it_is_first_needed() {
    // The loads grow to 170 and 85 MW, which takes three circuits and two.
    let study = feeders(vec![stage(0.0, 1.0, 1.0), stage(5.0, 0.5, 1.7)]);
    for (physics, method) in every_search() {
        let result = run(&study, physics, method, 600);
        assert_eq!(built(&result), [(2, 0, 1), (2, 1, 1), (3, 1, 1)], "{method} under {physics:?}");
        let cost = result.cost.unwrap();
        assert_eq!((cost.total, cost.investment), (10.0 + 0.5 * 17.0, 27.0), "{method} under {physics:?}");
    }
}

#[test]
fn every_search_survives_each_outage_in_each_scenario_of_each_stage() {
    let mut study = feeders(vec![stage(0.0, 1.0, 1.0), stage(5.0, 0.5, 1.0)]);
    study.criteria.security = Security::Circuit;
    // Only the rarer scenario, in its second stage, needs a fourth circuit and a third.
    let given = [(0.9, [1.0, 1.0]), (0.1, [0.5, 1.7])]
        .map(|(probability, demand)| GivenScenario { probability, demand: demand.into() });
    study.operation.uncertainty = Some(Uncertainty { given: given.into(), ..Uncertainty::default() });
    for (physics, method) in every_search() {
        let result = run(&study, physics, method, 600);
        assert_eq!(
            built(&result),
            [(2, 0, 2), (2, 1, 1), (3, 0, 1), (3, 1, 1)],
            "{method} under {physics:?}"
        );
    }
}

#[test]
fn what_is_built_stays_when_demand_falls() {
    let study = feeders(vec![stage(0.0, 1.0, 1.7), stage(5.0, 0.5, 0.1), stage(9.0, 0.2, 1.7)]);
    for physics in [Physics::Dc, Physics::Ac] {
        let result = run(&study, physics, Method::Auto, 200);
        assert_eq!((built(&result), result.cost.unwrap().total), (vec![(2, 0, 2), (3, 0, 1)], 27.0));
    }
}

#[test]
fn a_circuit_is_built_early_if_it_will_cost_more_later() {
    let study = feeders(vec![stage(0.0, 1.0, 0.5), stage(5.0, 2.0, 1.0)]);
    for physics in [Physics::Dc, Physics::Ac] {
        assert_eq!(built(&run(&study, physics, Method::Auto, 200)), [(2, 0, 1)], "{physics:?}");
    }
}

#[test]
fn one_stage_and_one_scenario_give_exactly_the_static_result() {
    for (physics, method) in every_search() {
        let (case, evaluations) = if physics == Physics::Ac { ("garver-ac", 30) } else { ("garver", 200) };
        let mut study = builtin(case).unwrap();
        study.search.trials = Some(1);
        let answer = |study: &Study| {
            let result = run(study, physics, method, evaluations);
            (result.plan, result.cost, result.summary, result.evaluations)
        };
        let fixed = answer(&study);
        study.operation.stages = vec![Stage::default()];
        study.operation.uncertainty = Some(Uncertainty { scenarios: 1, ..Uncertainty::default() });
        assert_eq!(answer(&study), fixed, "{method} under {physics:?}");
    }
}

#[test]
fn a_staged_cost_is_the_discounted_sum_of_its_stages_as_static_studies() {
    let mut study = builtin("garver").unwrap();
    study.economics.shedding_dollars_per_mwh = Some(0.1);
    let stages = [stage(0.0, 0.9, 0.7), stage(3.0, 0.6, 1.1)].map(|stage| Stage { years: 3.0, ..stage });
    let alone = stages.clone().map(|stage| {
        let mut alone = study.clone();
        alone.operation.demand_scale = stage.demand_scale;
        alone
    });
    study.operation.stages = stages.to_vec();
    let model = Model::new(&study).unwrap();
    let (mut assessor, mut random) = (Assessor::new(&model).unwrap(), random::stream(1, 0));
    let mut choice = model.space.empty();
    for _ in 0..40 {
        choice[random.random_range(0..model.space.genes())] ^= 1;
        let (mut expected, mut paid) = (0.0, 0.0);
        for (index, stage) in stages.iter().enumerate() {
            let standing = model.space.standing(&choice, index);
            let alone = Model::new(&alone[index]).unwrap();
            let cost = Assessor::new(&alone).unwrap().assess(&standing, Cutoff::NONE).cost;
            expected += stage.cost_factor * (cost.circuits - paid + stage.years * cost.shedding);
            paid = cost.circuits;
        }
        let total = assessor.assess(&choice, Cutoff::NONE).cost.total;
        assert!((total - expected).abs() < 1e-6 * expected, "{total} for {expected}");
    }
}
