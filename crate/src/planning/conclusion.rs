//! From a study to its answer: the outline of the work, the full check, and the final result.

use super::notation::contents;
use super::trial::{CurvePoint, Figure, Step};
use super::{
    Assessor, CheckResult, CheckStatus, Cost, Ending, Host, Incumbent, Model, Proof, Recorder, Refusal,
    TrialResult, Violation, diagnosis, methods,
};
use crate::numeric::order::SortByNumber;
use crate::study::{Method, Plan, Study};
use crate::wording::{counted, figure};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub(super) const DEFAULT_TIME_LIMIT_S: f64 = 60.0;

/// Less than this is a solver's rounding.
const NOTICEABLE_COST: f64 = 1e-6;

/// Trials when the study names no number. Fixed, so that no result depends on the machine.
const DEFAULT_TRIALS: u32 = 2;

/// The work that a study asks for. Hosts spread it over their workers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Outline {
    /// Null for as many as it takes to meet the target.
    pub trials: Option<u32>,
    pub time_limit_s: f64,
    /// Whether a proof follows the trials, unless they meet the target.
    pub proves: bool,
}

/// The answer to a study.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS)]
pub struct PlanResult {
    pub status: PlanStatus,
    /// The answer in a sentence or two.
    pub summary: String,
    /// Null, like the plan, unless a feasible plan was found.
    pub cost: Option<Cost>,
    pub plan: Option<Plan>,
    pub lower_bound: Option<f64>,
    /// Cost less bound, as a share of cost.
    pub gap: Option<f64>,
    pub max_fault_current_pu: Option<f64>,
    pub method: Method,
    pub seed: u32,
    pub ending: Ending,
    pub trials: u32,
    pub evaluations: u32,
    /// Solves that did not converge, over all trials.
    pub unsolved: u32,
    pub elapsed_ms: f64,
    /// These three are the winning trial's.
    pub curve: Vec<CurvePoint>,
    pub steps: Vec<Step>,
    pub figures: Vec<Figure>,
    pub notes: Vec<String>,
    /// The full check of the plan; without one, of the plan that came nearest.
    pub check: Option<CheckResult>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum PlanStatus {
    /// Feasible, and proven cheapest.
    Optimal,
    Feasible,
    /// Proven to have no feasible plan.
    Infeasible,
    #[default]
    NotFound,
}

/// Plans a study on this thread, from start to finish.
pub fn plan(study: &Study, host: &mut dyn Host) -> Result<PlanResult, Refusal> {
    let started = host.now_ms();
    let model = Model::new(study)?;
    let outline = outline(&model)?;
    let left = |host: &dyn Host| outline.time_limit_s * 1e3 - (host.now_ms() - started);
    let mut trials: Vec<TrialResult> = Vec::new();
    let goes_on = |trials: &[TrialResult]| trials.last().is_none_or(|last| last.ending == Ending::Finished);
    while goes_on(&trials) && outline.trials.is_none_or(|count| trials.len() < count as usize) {
        trials.push(methods::search(&model, trials.len() as u32, left(host), host)?);
    }
    if outline.proves && goes_on(&trials) {
        let start = ranked(&trials).first().map(|(_, best)| best.plan.clone());
        trials.push(methods::prove(&model, trials.len() as u32, start.as_ref(), left(host), host)?);
    }
    let result = conclude(&model, &trials, host)?;
    Ok(PlanResult { elapsed_ms: host.now_ms() - started, ..result })
}

/// Refuses a study that cannot be run, and otherwise says what running it takes.
pub fn outline(model: &Model) -> Result<Outline, Refusal> {
    methods::review(model)?;
    Assessor::new(model)?;
    let search = &model.study.search;
    let possible = diagnosis::impossibility(model).is_none();
    let trials = match (search.trials, search.target) {
        _ if !possible => Some(0),
        _ if methods::is_deterministic(search.method) => Some(1),
        (None, None) => Some(DEFAULT_TRIALS),
        (asked, _) => asked,
    };
    let time_limit_s = search.time_limit_s.unwrap_or(DEFAULT_TIME_LIMIT_S);
    Ok(Outline { trials, time_limit_s, proves: possible && methods::proves(model) })
}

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
            offer(model.study, &plan, &assessment.cost),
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

/// Reports the cheapest of the trials' plans that passes the full check. Ties go to the earlier trial.
pub fn conclude(model: &Model, trials: &[TrialResult], host: &dyn Host) -> Result<PlanResult, Refusal> {
    let ended = |ending| trials.iter().any(|trial| trial.ending == ending).then_some(ending);
    let proven = |proof| trials.iter().any(|trial| trial.proof == Some(proof));
    let mut result = PlanResult {
        lower_bound: trials.iter().filter_map(|trial| trial.lower_bound).reduce(f64::max),
        method: model.study.search.method,
        seed: model.study.search.seed,
        ending: ended(Ending::Target)
            .or(ended(Ending::Stopped))
            .or(ended(Ending::TimeLimit))
            .unwrap_or(Ending::Finished),
        trials: trials.len() as u32,
        evaluations: trials.iter().map(|trial| trial.evaluations).sum(),
        unsolved: trials.iter().map(|trial| trial.unsolved).sum(),
        ..PlanResult::default()
    };
    for note in trials.iter().flat_map(|trial| &trial.notes) {
        if !result.notes.contains(note) {
            result.notes.push(note.clone());
        }
    }
    for (rank, (trial, best)) in ranked(trials).into_iter().enumerate() {
        let check = check(model, &best.plan, host)?;
        if check.status == CheckStatus::Feasible {
            let mut result = result.with_plan(trial, check, rank == 0 && proven(Proof::Optimal));
            if let Some(proof) =
                trials.last().filter(|last| last.trial != trial.trial && last.lower_bound.is_some())
            {
                result.append(trial, proof);
            }
            return Ok(result);
        }
        result
            .notes
            .push(format!("A plan that the search accepted failed the full check. {}", check.summary));
    }

    let impossible = diagnosis::impossibility(model);
    if impossible.is_some() || proven(Proof::Infeasible) {
        result.status = PlanStatus::Infeasible;
    }
    let nearest = trials.iter().find_map(|trial| trial.nearest.as_ref());
    result.check = nearest.map(|plan| check(model, plan, host)).transpose()?;
    result.summary = excuse(model.study, &result, impossible);
    Ok(result)
}

impl PlanResult {
    /// Carries the winning trial's curve on with that of the proof that followed it.
    fn append(&mut self, winner: &TrialResult, proof: &TrialResult) {
        self.curve.extend(proof.curve.iter().map(|point| CurvePoint {
            evaluations: winner.evaluations + point.evaluations,
            elapsed_ms: winner.elapsed_ms + point.elapsed_ms,
            ..*point
        }));
        self.figures.extend(proof.figures.iter().cloned());
    }

    fn with_plan(self, trial: &TrialResult, check: CheckResult, optimal: bool) -> Self {
        let total = check.cost.total;
        let lower_bound = if optimal { Some(total) } else { self.lower_bound.map(|bound| bound.min(total)) };
        let gap = lower_bound.map(|bound| if bound == total { 0.0 } else { (total - bound) / total.abs() });
        let standing = match gap {
            _ if optimal => " No cheaper plan exists.".to_string(),
            Some(gap) if gap < 1.0 => {
                format!(" No plan can be more than {:.1}% cheaper.", (gap * 1e3).ceil() / 10.0)
            }
            _ => String::new(),
        };
        Self {
            status: if optimal { PlanStatus::Optimal } else { PlanStatus::Feasible },
            summary: format!("{}{standing}", check.summary),
            cost: Some(check.cost),
            plan: Some(check.plan.clone()),
            lower_bound,
            gap,
            max_fault_current_pu: check.max_fault_current_pu,
            curve: trial.curve.clone(),
            steps: trial.steps.clone(),
            figures: trial.figures.clone(),
            check: Some(check),
            ..self
        }
    }
}

/// The trials that found a plan, cheapest first.
fn ranked(trials: &[TrialResult]) -> Vec<(&TrialResult, &Incumbent)> {
    let mut found: Vec<_> = trials.iter().filter_map(|trial| Some((trial, trial.best.as_ref()?))).collect();
    found.sort_rising(|(trial, _)| trial.trial.into());
    found.sort_rising(|(_, best)| best.cost.total);
    found
}

pub(crate) fn money(study: &Study, amount: f64) -> String {
    format!("{} {}", figure(amount), study.network.cost_unit).trim_end().to_string()
}

fn offer(study: &Study, plan: &Plan, cost: &Cost) -> String {
    let built = contents(plan).map_or("Build nothing".into(), |items| {
        format!("Build {items} for {}", money(study, cost.investment))
    });
    let period = if study.economics.annualise.is_some() { " a year" } else { "" };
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
fn worst(violations: &[Violation]) -> Option<&Violation> {
    let kind = violations.first()?.kind;
    violations.iter().filter(|violation| violation.kind == kind).max_by(|a, b| a.amount.total_cmp(&b.amount))
}

fn excuse(study: &Study, result: &PlanResult, impossible: Option<String>) -> String {
    let nearest = result.check.as_ref().and_then(|check| worst(&check.violations));
    let nearest =
        nearest.map_or(String::new(), |violation| format!(" The nearest plan fails. {}", violation.message));
    let within =
        study.criteria.budget.map_or(String::new(), |b| format!(" within the budget of {}", money(study, b)));
    match (impossible, result.status) {
        (Some(cause), _) => format!("No plan can work. {cause}"),
        (None, PlanStatus::Infeasible) => format!("No plan{within} can meet the criteria.{nearest}"),
        (None, _) => {
            format!("No feasible plan{within} was found, which does not prove that none exists.{nearest}")
        }
    }
}
