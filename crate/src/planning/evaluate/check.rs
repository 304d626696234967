//! The full check of a plan, and its verdict in words.

use super::{Assessor, CheckResult, CheckStatus, Recorder, Violation};
use crate::planning::problem::{Cost, Model, contents, money};
use crate::planning::{Host, Refusal};
use crate::study::Plan;
use crate::wording::{counted, figure};

/// Less than this is a solver's rounding.
const NOTICEABLE_COST: f64 = 1e-6;

/// Checks a plan in full, with a fresh assessor that has taken no shortcuts.
pub fn check(model: &Model, plan: &Plan, host: &dyn Host) -> Result<CheckResult, Refusal> {
    let started = host.now_ms();
    let (choice, given) = model.choice_of(plan)?;
    let mut recorder = Recorder::default();
    let assessment = Assessor::new(model)?.check(&choice, &given, &mut recorder);
    let plan = model.plan_of(&choice, &assessment.sizes);
    let status = if assessment.is_feasible() { CheckStatus::Feasible } else { CheckStatus::Violated };
    Ok(CheckResult {
        status,
        summary: format!(
            "{} {}",
            offer(model, &plan, &assessment.cost),
            verdict(status, &assessment.cost, &recorder)
        ),
        cost: assessment.cost,
        plan,
        unsolved: assessment.unsolved,
        l_index: recorder.l_index,
        max_fault_current_pu: recorder.max_fault_current_pu,
        worst_blackout_mw: recorder.worst_blackout_mw,
        mean_blackout_mw: recorder.mean_blackout_mw,
        violations: recorder.violations,
        states: recorder.states,
        elapsed_ms: host.now_ms() - started,
    })
}

fn offer(model: &Model, plan: &Plan, cost: &Cost) -> String {
    let study = model.study;
    let built = contents(plan).map_or("Build nothing".into(), |items| {
        format!("Build {items} for {}", money(study, cost.investment))
    });
    let period = if model.is_yearly() { " a year" } else { "" };
    if figure(cost.total) == figure(cost.investment) {
        format!("{built}.")
    } else {
        format!("{built}; the whole cost is {}{period}.", money(study, cost.total))
    }
}

fn verdict(status: CheckStatus, cost: &Cost, recorder: &Recorder) -> String {
    let outages = |keep: fn(bool) -> bool| {
        let states = recorder.states.iter().filter(|state| keep(state.feasible));
        states.filter_map(|state| state.outage).collect::<rustc_hash::FxHashSet<_>>().len()
    };
    let (all, failed) = (outages(|_| true), outages(|feasible| !feasible));
    let worst = worst(&recorder.violations).map_or("", |violation| &violation.message);
    match (status, all) {
        (CheckStatus::Feasible, _) if cost.shedding > NOTICEABLE_COST => {
            "It keeps every limit by shedding some load, at the study's price.".into()
        }
        (CheckStatus::Feasible, 0) => "It runs within every limit.".into(),
        (CheckStatus::Feasible, 1) => "It survives its one outage.".into(),
        (CheckStatus::Feasible, _) => format!("It survives all {all} outages."),
        (CheckStatus::Violated, _) if failed == 0 => format!("It fails. {worst}"),
        (CheckStatus::Violated, _) => format!("It fails in {failed} of {}. {worst}", counted(all, "outage")),
    }
}

/// The largest violation of the first kind found.
pub fn worst(violations: &[Violation]) -> Option<&Violation> {
    let kind = violations.first()?.kind;
    violations.iter().filter(|violation| violation.kind == kind).max_by(|a, b| a.amount.total_cmp(&b.amount))
}
