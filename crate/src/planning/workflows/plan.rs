//! From a study to its answer: the outline of the work, the full check, and the final result.

use crate::planning::evaluate::{Assessor, CheckResult, CheckStatus, check, diagnosis, worst};
use crate::planning::problem::{Cost, Model, money};
use crate::planning::solve::{
    CurvePoint, DEFAULT_TIME_LIMIT_S, Ending, Figure, Incumbent, Proof, Step, TrialResult, registry,
};
use crate::planning::{Host, Refusal};
use crate::study::{Method, Plan, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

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
        trials.push(registry::search(&model, trials.len() as u32, left(host), host)?);
    }
    if outline.proves && goes_on(&trials) {
        let start = ranked(&trials).first().map(|(_, best)| best.plan.clone());
        trials.push(registry::prove(&model, trials.len() as u32, start.as_ref(), left(host), host)?);
    }
    let result = conclude(&model, &trials, host)?;
    Ok(PlanResult { elapsed_ms: host.now_ms() - started, ..result })
}

/// Refuses a study that cannot be run, and otherwise says what running it takes.
pub fn outline(model: &Model) -> Result<Outline, Refusal> {
    registry::review(model)?;
    Assessor::new(model)?;
    let search = &model.study.search;
    let possible = diagnosis::impossibility(model).is_none();
    let trials = match (search.trials, search.target) {
        _ if !possible => Some(0),
        _ if registry::is_deterministic(search.method) => Some(1),
        (None, None) => Some(DEFAULT_TRIALS),
        (asked, _) => asked,
    };
    let time_limit_s = search.time_limit_s.unwrap_or(DEFAULT_TIME_LIMIT_S);
    Ok(Outline { trials, time_limit_s, proves: possible && registry::proves(model) })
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
    found.sort_by_key(|(trial, _)| trial.trial);
    found.sort_by(|(_, a), (_, b)| a.cost.total.total_cmp(&b.cost.total));
    found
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
