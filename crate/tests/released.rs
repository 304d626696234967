//! A program written against the first release's paths. It must keep compiling, and giving its answers.

#![cfg(not(target_arch = "wasm32"))]
#![allow(deprecated)]

use gridwright::formats::builtin;
use gridwright::numeric::order::SortByNumber;
use gridwright::planning::methods::population::{VARIANCE, default_budget, swarm_of};
use gridwright::planning::{
    self, Assessor, Bar, CheckStatus, Item, Model, OperatingDay, Operator, Outcome, PlanStatus, Quiet,
    Recorder, Situation, Trial, dc, methods, parse_plan,
};
use gridwright::study::Method;

#[allow(unused_imports, reason = "each import is the test")]
use gridwright::planning::{
    Assessment, CheckResult, Choice, Cost, Dispatch, Ending, Host, Incumbent, OperatingPeriod, Outline,
    PlanResult, Proof, Refusal, Sizes, Space, StageModel, StateKey, StateReport, Store, TrialResult,
    Violation, ViolationKind, ac, blackout, criteria::Criterion, frontier, robustness, statistics,
};

#[test]
fn a_search_is_run_step_by_step() {
    let study = builtin("garver").unwrap();
    let (model, host) = (Model::new(&study).unwrap(), &mut Quiet::default());
    assert!(methods::proves(&model) && planning::outline(&model).unwrap().proves);
    let trial = methods::search(&model, 0, 60e3, host).unwrap();
    let start = trial.best.as_ref().map(|best| &best.plan);
    let proof = methods::prove(&model, 1, start, 60e3, host).unwrap();
    let result = planning::conclude(&model, &[trial, proof], host).unwrap();
    let is_proven = match result.status {
        PlanStatus::Optimal | PlanStatus::Infeasible => true,
        PlanStatus::Feasible | PlanStatus::NotFound => false,
    };
    assert_eq!((result.cost.unwrap().total, is_proven), (110.0, false));
    assert!(dc::lp_file(&model).unwrap().contains("circuit_2_6"));
    assert!(!dc::seeds(&mut Trial::new(&model, 0, 60e3, host).unwrap(), 100).unwrap().is_empty());
    assert!(swarm_of(Method::Pso).is_some() && default_budget(&model) > 0 && !VARIANCE.is_empty());
}

/// Physics of the caller's own, in which every MW of demand is a violation.
struct Dark;

impl Operator for Dark {
    fn operate(&mut self, situation: &Situation, _bar: Bar) -> Outcome {
        Outcome { violation: situation.demand(situation.peak()), ..Outcome::default() }
    }

    fn check(&mut self, situation: &Situation, _recorder: &mut Recorder) -> Outcome {
        self.operate(situation, Bar::NONE)
    }
}

#[test]
fn a_plan_is_assessed_and_its_states_are_read() {
    let study = builtin("garver").unwrap();
    let (model, plan) = (Model::new(&study).unwrap(), parse_plan("3-5 4-6x3", &study.network).unwrap());
    let (choice, _) = model.choice_of(&plan).unwrap();
    assert!(Assessor::new(&model).unwrap().assess(&choice, Bar::feasible_within(110.0)).is_feasible());
    assert_eq!(planning::check(&model, &plan, &Quiet::default()).unwrap().status, CheckStatus::Feasible);
    assert_eq!(
        model.capital_factor(0, |life| life.circuit_years) * model.least_cost(&choice).circuits,
        110.0
    );
    assert!(matches!(model.space.item_of(0), Item::Circuit { line: 0 }));

    let situation: Situation = model.situation_of(&plan).unwrap();
    let days: &[OperatingDay] = &model.stages[0].days;
    assert_eq!((days[0].weight, situation.days().len()), (365.0, 1));
    for day in &model.stages[0].days {
        assert_eq!(day.periods[0].load, situation.period(situation.peak()).load);
    }
    assert!((Dark.check(&situation, &mut Recorder::default()).violation - 7.6).abs() < 1e-12);

    let mut numbers = [2.0, 3.0, 1.0];
    numbers.sort_falling(|&number| number);
    assert_eq!(numbers, [3.0, 2.0, 1.0]);
}
