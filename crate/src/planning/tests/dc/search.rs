use super::*;
use crate::planning::evaluate::{Assessor, Cutoff};
use crate::planning::workflows::{PlanResult, PlanStatus};
use crate::study::Method;

fn planned(mut study: Study, method: Method, target: Option<f64>) -> PlanResult {
    (study.search.method, study.search.target, study.search.time_limit_s) = (method, target, Some(1e6));
    (study.search.trials, study.search.evaluations) = (Some(1), Some(50_000));
    planning::plan(&study, &mut Quiet::default()).unwrap()
}

#[test]
fn auto_reaches_every_proven_optimum() {
    for (name, dispatch, security, cost, _) in OPTIMA {
        let result = planned(case(name, dispatch, security), Method::Auto, Some(cost));
        assert_near(result.cost.unwrap().total, cost);
    }
}

#[test]
fn without_a_solver_the_search_stands_unproven() {
    for method in [Method::Auto, Method::Exact] {
        let result = planned(case("garver", "free", Security::None), method, None);
        assert_eq!((result.status, result.lower_bound), (PlanStatus::Feasible, None));
        assert_eq!(result.cost.unwrap().total, 110.0);
        assert!(result.notes[0].contains("could not be loaded"));
    }
}

#[test]
fn constructive_steps_change_one_circuit_each_and_end_at_the_plan() {
    let result = planned(case("garver", "fixed", Security::Circuit), Method::Constructive, None);
    let circuits = |plan: &crate::study::Plan| plan.circuits.iter().map(|new| new.count).sum::<u32>();
    assert_eq!(circuits(&result.steps[0].plan), 0);
    assert!(
        result.steps.windows(2).all(|pair| circuits(&pair[0].plan).abs_diff(circuits(&pair[1].plan)) == 1)
    );
    assert_eq!(Some(&result.steps.last().unwrap().plan), result.plan.as_ref());
}

#[test]
fn a_small_budget_is_named_beside_the_cheapest_plan() {
    let mut study = case("garver", "free", Security::None);
    study.criteria.budget = Some(100.0);
    let result = planned(study, Method::Auto, None);
    assert!(
        result.plan.is_none() && result.notes[0].contains("budget of 100") && result.notes[0].contains("110")
    );
}

/// The bound on one state's storage power may cut work short, but never for a plan within the cutoff.
#[test]
fn a_cost_bar_drops_only_plans_whose_storage_is_too_dear() {
    let study = builtin("beasley-garver-v").unwrap();
    let model = Model::new(&study).unwrap();
    let plan = parse_plan("2-6x2 3-5x2 4-6x2 storage:4", &study.network).unwrap();
    let choice = model.choice_of(&plan).unwrap().0;
    let assess = |cutoff| Assessor::new(&model).unwrap().assess(&choice, cutoff);
    let (full, bare) = (assess(Cutoff::NONE), model.least_cost(&choice).total);
    assert!(full.is_feasible() && full.cost.total > bare);
    assert!(assess(Cutoff::feasible_within(full.cost.total + 1e-9)).is_feasible());
    let short = assess(Cutoff::feasible_within(bare));
    assert!(short.cut_short && bare < short.cost.total && short.cost.total <= full.cost.total);
}
