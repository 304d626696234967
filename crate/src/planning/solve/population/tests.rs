use crate::formats::builtin;
use crate::planning::Quiet;
use crate::planning::workflows::{PlanResult, PlanStatus, plan};
use crate::study::{Method, Stage, Study};

const METHODS: [Method; 7] = [
    Method::So,
    Method::Sca,
    Method::SoScaParallel,
    Method::SoScaSeries,
    Method::Pso,
    Method::Cbga,
    Method::Mabc,
];

fn run(study: &Study, method: Method, trials: u32, evaluations: u32) -> PlanResult {
    let mut study = study.clone();
    (study.search.method, study.search.trials, study.search.evaluations) =
        (method, Some(trials), Some(evaluations));
    plan(&study, &mut Quiet::default()).unwrap()
}

fn staged_garver() -> Study {
    let mut study = builtin("garver").unwrap();
    let stage =
        |year, cost_factor, demand_scale| Stage { year, cost_factor, demand_scale, ..Stage::default() };
    study.operation.stages = vec![stage(0.0, 1.0, 0.3), stage(5.0, 0.5, 1.0)];
    study
}

#[test]
fn every_method_reaches_garvers_optimum_on_exactly_its_budget() {
    let study = builtin("garver").unwrap();
    for method in METHODS {
        let result = run(&study, method, 6, 3000);
        assert_eq!((result.cost.unwrap().total, result.evaluations), (110.0, 6 * 3000), "{method}");
    }
}

#[test]
fn every_method_finds_a_feasible_plan_for_ieee24() {
    let study = builtin("ieee24").unwrap();
    for method in METHODS {
        let result = run(&study, method, 1, 1000);
        assert!(result.status == PlanStatus::Feasible && result.cost.unwrap().total >= 152.0, "{method}");
    }
}

#[test]
fn staged_searches_put_off_what_can_wait() {
    // The first stage needs nothing, so the static optimum is built in the second at half price.
    for method in [Method::Cbga, Method::SoScaSeries] {
        let result = run(&staged_garver(), method, 6, 4000);
        assert_eq!(result.cost.unwrap().total, 55.0, "{method}");
    }
}

#[test]
fn a_study_with_nothing_to_build_is_assessed_once() {
    let mut study = builtin("garver").unwrap();
    study.operation.demand_scale = 0.3;
    study.network.corridors.iter_mut().for_each(|corridor| corridor.max_new = 0);
    let result = run(&study, Method::Cbga, 1, 100);
    assert_eq!((result.cost.unwrap().total, result.evaluations), (0.0, 1));
}

fn figure(result: &PlanResult, name: &str) -> Option<f64> {
    result.figures.iter().find(|figure| figure.name == name).map(|figure| figure.value)
}

#[test]
fn the_bee_colonys_filters_save_flows_and_can_be_switched_off() {
    let mut study = builtin("garver-ac").unwrap();
    let filtered = run(&study, Method::Mabc, 1, 600);
    assert_eq!(filtered.status, PlanStatus::Feasible);
    // With one period and no outages, a plan is one power flow.
    let saved = figure(&filtered, "Power flows saved").unwrap();
    assert!(saved > 0.0 && Some(saved) == figure(&filtered, "Plans filtered out"));
    assert_eq!(filtered.evaluations, 600);

    let parameters = &mut study.search.parameters;
    (parameters.corridor_filter, parameters.cost_filter) = (false, false);
    assert_eq!(figure(&run(&study, Method::Mabc, 1, 100), "Power flows saved"), Some(0.0));
    study.search.parameters.dc_start = false;
    let rigorous = run(&study, Method::Mabc, 1, 100);
    assert_eq!(figure(&rigorous, "Cost of the DC stage's circuits"), None);
}

#[test]
fn filters_that_exclude_every_feasible_plan_are_lifted() {
    // At this demand DC needs nothing, so the filters pass only the empty plan, whose voltages sag.
    let mut study = builtin("garver-ac").unwrap();
    (study.operation.demand_scale, study.equipment.reactive) = (0.4, None);
    study.criteria.voltage_pu = Some([0.99, 1.01]);
    let result = run(&study, Method::Mabc, 1, 600);
    assert_eq!(result.status, PlanStatus::Feasible);
    assert!(result.notes[0].contains("lifted"));
}
