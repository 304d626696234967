use super::archive::Archive;
use super::*;
use crate::planning::evaluate::CheckStatus;
use crate::planning::evaluate::blackout::{risk, risk_part};
use crate::planning::problem::Model;
use crate::planning::workflows::PlanStatus;
use crate::planning::{self, Quiet};
use crate::study::{Objective, Plan, Study};

/// Runs every round on this thread, as a host does over its workers.
pub(super) fn trace(study: &Study, start: Option<Plan>) -> FrontierResult {
    let (model, host) = (Model::new(study).unwrap(), &mut Quiet::default());
    let (mut points, mut number) = (Vec::new(), 0);
    for index in 0.. {
        let work = round(&model, index, points).unwrap();
        points = work.points.clone();
        if work.cells.is_empty() {
            break;
        }
        for cell in work.cells {
            let task = CellTask {
                cell,
                number,
                points: work.points.clone(),
                start: start.clone(),
                time_limit_ms: f64::INFINITY,
            };
            points.extend(search(&model, task, host).unwrap().points);
            number += 1;
        }
    }
    conclude(study, points.iter().map(|point| verify(&model, &point.plan, host).unwrap()).collect()).unwrap()
}

/// Garver with one circuit on offer in each of eight corridors: 256 plans.
fn small_study() -> Study {
    let mut study = crate::formats::builtin("garver").unwrap();
    for corridor in &mut study.network.corridors {
        let offered =
            ["1-5", "2-3", "2-5", "2-6", "3-5", "3-6", "4-6", "5-6"].contains(&corridor.label().as_str());
        corridor.max_new = offered.into();
    }
    study.operation.demand_scale = 0.7;
    study.frontier.evaluations = Some(150);
    study
}

/// The values of every feasible plan, by the check and the risk report alone.
fn every_plan(study: &Study) -> Vec<[f64; 3]> {
    let model = Model::new(study).unwrap();
    let values = |bits: u32| {
        let choice: Vec<u8> = (0..8).map(|gene| (bits >> gene & 1) as u8).collect();
        let built = Study { plan: model.plan_of(&choice, &[]), ..study.clone() };
        let check = planning::check(&model, &built.plan, &Quiet::default()).unwrap();
        let model = Model::new(&built).unwrap();
        let risk = risk(&model, &[risk_part(&model, 0, 1, &mut Quiet::default()).unwrap()]).unwrap();
        (check.status == CheckStatus::Feasible).then_some([check.cost.total, risk.worst_mw, risk.mean_mw])
    };
    (0..256).filter_map(values).collect()
}

#[test]
fn the_frontier_is_that_of_full_enumeration() {
    let mut study = small_study();
    let all = every_plan(&study);
    for objectives in [2, 3] {
        study.frontier.objectives =
            [Objective::Cost, Objective::WorstBlackout, Objective::MeanBlackout][..objectives].to_vec();
        study.frontier.grid = if objectives == 2 { 6 } else { 3 };
        let all: Vec<&[f64]> = all.iter().map(|values| &values[..objectives]).collect();
        let beats = |a: &[f64], b: &[f64]| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        let mut expected: Vec<&[f64]> =
            all.iter().copied().filter(|b| !all.iter().any(|a| beats(a, b))).collect();
        expected.sort_by(|a, b| a.partial_cmp(b).unwrap());
        expected.dedup();
        assert!(expected.len() >= 3);
        let found = trace(&study, None);
        assert_eq!(found.points.iter().map(|point| &point.values[..]).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn budgets_cells_and_weights_pick_points() {
    let mut study = small_study();
    (study.frontier.budgets, study.frontier.weights) = (vec![1.0, 1000.0], vec![0.0, 1.0]);
    let result = trace(&study, None);
    let last = result.points.len() - 1;
    assert_eq!(result.payoff, [0, last]);
    assert_eq!(result.budgets.iter().map(|budget| budget.point).collect::<Vec<_>>(), [None, Some(last)]);
    assert_eq!((result.cells[0].point, result.cells[7].point), (Some(0), Some(last)));
    assert_eq!((&result.memberships[0][..], result.compromise), (&[1.0, 0.0][..], Some(last)));
}

#[test]
fn a_study_with_no_feasible_plan_has_no_frontier() {
    let mut study = small_study();
    study.criteria.budget = Some(1.0);
    let result = trace(&study, None);
    assert_eq!((result.status, result.points.len(), result.compromise), (PlanStatus::NotFound, 0, None));
}

#[test]
fn a_plan_that_fails_its_check_becomes_a_note() {
    let study = small_study();
    let model = Model::new(&study).unwrap();
    let verdicts =
        [0, 1].map(|gene| verify(&model, &model.plan_of(&[gene; 8], &[]), &Quiet::default()).unwrap());
    let result = conclude(&study, verdicts.into()).unwrap();
    assert_eq!((result.points.len(), result.notes.len()), (1, 1));
    assert_eq!(result.points[0].values[0], 20.0 + 20.0 + 31.0 + 30.0 + 20.0 + 48.0 + 30.0 + 61.0);
}

#[test]
fn the_archive_keeps_only_unbeaten_points() {
    let point = |values: [f64; 2]| FrontierPoint {
        plan: Plan::default(),
        cost: Default::default(),
        values: values.into(),
    };
    let archive: Archive = [[3.0, 3.0], [1.0, 5.0], [4.0, 3.0], [2.0, 3.0], [1.0, 5.0], [6.0, 0.0]]
        .map(point)
        .into_iter()
        .collect();
    assert_eq!(archive.points, [[1.0, 5.0], [2.0, 3.0], [6.0, 0.0]].map(point));
}

#[test]
fn thinning_keeps_the_needed_points_and_spreads_the_rest() {
    let point = |x: u8| FrontierPoint {
        plan: Plan::default(),
        cost: Default::default(),
        values: vec![x.into(), -f64::from(x)],
    };
    let mut archive: Archive = (0..=20).map(point).collect();
    archive.thin(&[0, 1, 20, 1], 4);
    assert_eq!(archive.points, [0, 1, 10, 20].map(point));
}
