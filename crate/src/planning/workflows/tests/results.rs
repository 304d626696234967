//! What the workflows find, whatever the workers do.

use super::*;
use crate::lessons::{HandIn, builtin_exercise};
use crate::numeric::milp::{Milp, MilpOptions, MilpSolution, MilpSolver, Watcher};
use crate::planning::workflows::explain::{EntryKind, PlanEntry, one_fewer};
use crate::planning::{self, parse_plan};
use crate::study::{Method, Uncertainty};
use std::cell::Cell;
use std::rc::Rc;

fn planned(security: Security, text: &str) -> Study {
    let study = garver(security);
    Study { plan: parse_plan(text, &study.network).unwrap(), ..study }
}

fn small_requests() -> Vec<(&'static str, Value)> {
    let mut study = planned(Security::None, "3-5 4-6x3");
    (study.frontier.evaluations, study.frontier.grid, study.frontier.passes) = (Some(30), 3, 1);
    (study.compare.methods, study.compare.trials) = (vec![Method::So, Method::Cbga], 3);
    (study.compare.evaluations, study.sweep.rates) = (Some(60), vec![0.05, 0.2]);
    let mut uncertain = study.clone();
    uncertain.operation.uncertainty =
        Some(Uncertainty { paths: 20, scenarios: 2, fresh_paths: 9, ..Default::default() });
    let mut targeted = study.clone();
    (targeted.search.method, targeted.search.target) = (Method::Cbga, Some(130.0));
    let plain = ["check", "explain", "sweep", "compare", "risk", "frontier", "full"];
    let others = [
        ("plan", planning(&uncertain)),
        ("plan", planning(&targeted)),
        ("fresh_paths", json!({ "study": uncertain })),
    ];
    plain.map(|name| (name, json!({ "study": study }))).into_iter().chain(others).collect()
}

#[test]
fn no_result_depends_on_the_workers_or_the_order_of_their_replies() {
    for (name, request) in small_requests() {
        let here = api::run(name, &request, Vec::new(), &mut Timeless).unwrap();
        for workers in [2, 5] {
            assert_eq!(Simulation::new(name, &request, workers).finish(workers as u32), here, "{name}");
        }
    }
}

#[test]
fn the_library_plans_as_the_hosts_do() {
    let study = garver(Security::None);
    let result = planning::plan(&study, &mut Timeless).unwrap();
    // Garver's published optimum with redispatch.
    assert_eq!(result.cost.unwrap().total, 110.0);
    assert_eq!(json!(result), Simulation::new("plan", &planning(&study), 3).finish(1));
}

/// A solver that only counts how often it is asked.
#[derive(Default)]
struct CountingSolver(Cell<u32>);

impl MilpSolver for CountingSolver {
    fn solve(&self, _: &Milp, _: &MilpOptions, _: &mut Watcher) -> MilpSolution {
        self.0.set(self.0.get() + 1);
        MilpSolution::default()
    }
}

/// Every look at its clock takes a millisecond.
#[derive(Default)]
struct HostWithSolver(Cell<f64>, Rc<CountingSolver>);

impl Host for HostWithSolver {
    fn now_ms(&self) -> f64 {
        self.0.replace(self.0.get() + 1.0)
    }

    fn emit(&mut self, _: Value) {}

    fn milp_solver(&self) -> Option<Rc<dyn MilpSolver>> {
        Some(self.1.clone())
    }
}

#[test]
fn the_library_runs_the_proof_after_a_search_that_used_all_its_time() {
    let mut study = builtin("ieee24").unwrap();
    study.criteria.security = Security::Circuit;
    (study.search.evaluations, study.search.time_limit_s) = (Some(u32::MAX), Some(1.0));
    let mut host = HostWithSolver::default();
    planning::plan(&study, &mut host).unwrap();
    assert!(host.1.0.get() > 0);
}

#[test]
fn a_task_whose_worker_dies_is_run_again() {
    let request = json!({ "study": planned(Security::None, "3-5 4-6x3") });
    let mut simulation = Simulation::new("explain", &request, 2);
    simulation.kill(0);
    assert_eq!(simulation.finish(1), Simulation::new("explain", &request, 2).finish(1));
}

#[test]
fn a_task_that_kills_every_worker_ends_the_run() {
    let mut simulation =
        Simulation::new("explain", &json!({ "study": planned(Security::None, "4-6x3 3-5") }), 1);
    while simulation.end.is_null() {
        simulation.kill(0);
    }
    assert_eq!(simulation.end, json!({ "kind": "crashed", "text": "A worker failed." }));
}

#[test]
fn a_trial_whose_worker_dies_keeps_its_last_report() {
    let mut simulation = Simulation::new("plan", &planning(&garver(Security::None)), 1);
    simulation.tell(0, "progress", simulation.reply(0).to_string());
    simulation.kill(0);
    let result = simulation.result();
    assert_eq!((&result["status"], &result["cost"]["total"]), (&json!("feasible"), &json!(110.0)));
    assert_eq!(result["notes"], json!(["A worker failed. Its best plan so far was kept."]));
}

#[test]
fn a_task_that_is_refused_ends_the_run_and_cancels_the_others() {
    let mut simulation = Simulation::new("plan", &planning(&garver(Security::None)), 2);
    simulation.tell(0, "refused", "No.".into());
    assert_eq!(simulation.end, json!({ "kind": "refused", "text": "No." }));
    assert!(simulation.pending.is_empty());
}

#[test]
fn one_unit_fewer_leaves_no_size_from_before() {
    let study = planned(Security::None, "storage:2x2 storage:4 thermal:3x2");
    let mut plan = study.plan.clone();
    plan.storage.iter_mut().for_each(|store| (store.power_mw, store.energy_mwh) = (20.0, 80.0));
    plan.units[0].power_mw = 100.0;
    let fewer = |kind| one_fewer(&plan, PlanEntry { kind, index: 0 }, &study.network);
    let stores: Vec<_> =
        fewer(EntryKind::Storage).storage.iter().map(|s| (s.count, s.power_mw, s.energy_mwh)).collect();
    assert_eq!(stores, [(1, 0.0, 0.0), (1, 20.0, 80.0)]);
    let units = &fewer(EntryKind::Units).units[0];
    assert_eq!((units.count, units.power_mw), (1, 0.0));
}

#[test]
fn marks_come_in_the_order_of_the_files_with_the_absent_last() {
    let exercise = builtin_exercise(crate::lessons::builtin_exercises().unwrap()[0].0).unwrap();
    let file = |student, text: &str| {
        let plan = parse_plan(text, &exercise.study.network).unwrap();
        HandIn::new(&exercise, 0, student, plan).unwrap().to_json().to_string().into_bytes()
    };
    let files = vec![file("Ada", exercise.answer.as_deref().unwrap()), b"?".to_vec(), file(" ada", "")];
    let request = json!({ "exercise": exercise, "class": ["Ada", "Bo"], "names": ["a", "b", "c"] });
    let rows = Simulation::with_files("mark", &request, files, 2).finish(1);
    let verdicts: Vec<&Value> = rows.as_array().unwrap().iter().map(|row| &row["verdict"]).collect();
    assert_eq!(verdicts, ["solved", "refused", "fails", "missing"]);
    assert!(rows[0]["remark"].as_str().unwrap().ends_with("The same student also handed in c."));
}
