//! Time limits and stops.

use super::*;
use crate::planning::problem::Cost;
use crate::planning::{self, Incumbent, Model, Proof, TrialResult, parse_plan};
use crate::study::{Day, Period, Stage, Uncertainty};

/// Garver under N-1 through many hours, so that one check is long.
fn long_check(time_limit_s: f64) -> Study {
    let mut study = garver(Security::Circuit);
    let period = |hour| Period { hours: 1.0, load: 1.0 - f64::from(hour) / 100.0, ..Period::default() };
    let day = Day { name: String::new(), days_per_year: 1.0, periods: (0..24).map(period).collect() };
    (study.operation.days, study.search.time_limit_s) = (vec![day; 40], Some(time_limit_s));
    study.operation.stages = (0..20).map(|year| Stage { year: year.into(), ..Stage::default() }).collect();
    study.operation.uncertainty =
        Some(Uncertainty { paths: 20, scenarios: 2, fresh_paths: 0, ..Default::default() });
    study
}

/// A trial's report that claims to have proven Garver's published N-1 plan cheapest.
fn claim(study: &Study) -> String {
    let plan = parse_plan("2-3 2-6 3-5x2 4-6x3", &study.network).unwrap();
    let best = Some(Incumbent { plan, cost: Cost { total: 180.0, ..Cost::default() } });
    json!(TrialResult { best, proof: Some(Proof::Optimal), ..TrialResult::default() }).to_string()
}

fn uncertain() -> Study {
    let mut study = garver(Security::None);
    study.operation.uncertainty =
        Some(Uncertainty { paths: 20, scenarios: 2, fresh_paths: 30, ..Default::default() });
    study
}

fn time_given(mut simulation: Simulation) -> f64 {
    simulation.complete_until("trial");
    simulation.pending[0].request["time_limit_ms"].as_f64().unwrap()
}

#[test]
fn a_stop_gives_the_best_plan_so_far_checked() {
    let study = garver(Security::Circuit);
    let mut simulation = Simulation::new("plan", &planning(&study), 2);
    simulation.tell(0, "progress", claim(&study));
    simulation.stop("asked");
    let result = simulation.finish(1);
    assert_eq!((&result["ending"], &result["check"]["status"]), (&json!("stopped"), &json!("feasible")));
    assert_eq!(result["unchecked"], Value::Null);
}

#[test]
fn a_stop_that_cannot_wait_for_the_check_gives_the_plan_no_verdict() {
    let study = long_check(1e6);
    let mut simulation = Simulation::new("plan", &planning(&study), 2);
    simulation.complete_until("trial");
    simulation.tell(0, "progress", claim(&study));
    simulation.stop("asked");
    assert!(simulation.end.is_null() && simulation.pending.iter().all(|task| task.command == "check_piece"));
    simulation.stop("overdue");
    let result = simulation.result();
    assert_eq!((&result["status"], &result["ending"]), (&json!("not-found"), &json!("stopped")));
    assert!(["plan", "cost", "check", "gap"].iter().all(|key| result[key].is_null()));
    assert_eq!(result["unchecked"]["cost"]["total"], 180.0);
    assert!(result["summary"].as_str().unwrap().contains("unchecked"));
}

#[test]
fn a_stopped_frontier_sets_its_unchecked_plans_apart() {
    let mut simulation = Simulation::new("frontier", &json!({ "study": garver(Security::None) }), 1);
    simulation.complete_until("frontier_cell");
    simulation.stop("overdue");
    let result = simulation.result();
    assert_eq!((&result["points"], result["unchecked"].as_array().unwrap().len()), (&json!([]), 1));
    assert_eq!(result["status"], "not-found");
}

#[test]
fn every_workflow_reports_while_it_waits_and_ends_at_any_stop() {
    let mut study = uncertain();
    study.plan = parse_plan("2-6x2 3-5x2 4-6x3", &study.network).unwrap();
    (study.frontier.evaluations, study.compare.evaluations) = (Some(20), Some(40));
    for name in ["plan", "fresh_paths", "explain", "sweep", "compare", "frontier", "full"] {
        for completed in [0, 1, 2, 3, 6] {
            let mut simulation = Simulation::new(name, &planning(&study), 2);
            for _ in (0..completed).take(if name == "explain" { 2 } else { 6 }) {
                simulation.complete(0);
            }
            simulation.progress.clear();
            simulation.wait(100.0);
            assert!(!simulation.progress.is_empty(), "{name} after {completed}");
            simulation.stop("overdue");
            assert!(["done", "stopped"].contains(&simulation.end["kind"].as_str().unwrap()), "{name}");
            assert!(simulation.pending.is_empty(), "{name} after {completed}");
        }
    }
}

#[test]
fn the_search_leaves_time_for_the_check_and_the_fresh_paths() {
    let given = |request: &Value| time_given(Simulation::new("plan", request, 1));
    assert!(given(&planning(&garver(Security::None))) > 59_900.0);
    assert!((300_000.0..599_990.0).contains(&given(&planning(&long_check(600.0)))));
    assert!(given(&planning(&uncertain())) < given(&json!({ "study": uncertain(), "fresh_paths": false })));
}

#[test]
fn a_check_that_is_longer_than_the_limit_is_announced_at_once() {
    let mut simulation = Simulation::new("plan", &planning(&long_check(0.001)), 2);
    let notices = simulation.notices.clone();
    assert!(notices.len() == 1 && notices[0].as_str().unwrap().contains("longer than the time limit"));
    simulation.stop("overdue");
    assert_eq!(simulation.result()["notes"], json!(notices));
    assert!(Simulation::new("plan", &planning(&long_check(1e6)), 2).notices.is_empty());
}

#[test]
fn a_trial_that_is_stuck_past_its_time_is_ended() {
    let study = garver(Security::Circuit);
    let mut simulation = Simulation::new("plan", &planning(&study), 1);
    simulation.tell(0, "progress", claim(&study));
    simulation.wait(60_000.0);
    assert_eq!(simulation.pending[0].command, "trial");
    simulation.wait(2000.0);
    let result = simulation.finish(1);
    assert_eq!((&result["ending"], &result["cost"]["total"]), (&json!("time-limit"), &json!(180.0)));
}

#[test]
fn as_many_fresh_paths_as_fit_are_tested_in_their_order() {
    let mut simulation = Simulation::new("plan", &planning(&uncertain()), 2);
    simulation.complete_until("fresh_path");
    // Paths 0 and 1, and then 3, which overtakes 2.
    [0, 0, 1].into_iter().for_each(|place| simulation.complete(place));
    simulation.wait(60_001.0);
    let result = simulation.result();
    assert_eq!((&result["fresh_paths"]["paths"], &result["ending"]), (&json!(2), &json!("time-limit")));
    assert_eq!(result["notes"], json!(["The time limit came after 2 of the 30 fresh paths."]));
}

#[test]
fn a_long_check_is_shared_among_the_workers() {
    let mut study = long_check(60.0);
    study.plan = parse_plan("2-3 2-6 3-5x2 4-6x3", &study.network).unwrap();
    let mut simulation = Simulation::new("check", &json!({ "study": study }), 3);
    assert!(simulation.pending.len() >= 3);
    simulation.kill(1);
    let whole = planning::check(&Model::new(&study).unwrap(), &study.plan, &Timeless).unwrap();
    assert_eq!(simulation.finish(1), json!(whole));
    let last = simulation.progress.last().unwrap();
    assert_eq!(last["done"], last["total"]);
}
