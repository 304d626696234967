//! From the trials to the result: the cheapest of their plans that passes the full check.

use super::RadialSupply;
use crate::planning::evaluate::{CheckResult, CheckStatus, check, diagnosis, worst};
use crate::planning::problem::{Cost, Model, contents, money};
use crate::planning::solve::{CurvePoint, Ending, Figure, Incumbent, Proof, Step, TrialResult};
use crate::planning::{Host, Refusal};
use crate::study::{Method, Plan, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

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
    /// The search's best plan, if the run was stopped before its full check ended. It may yet fail.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub unchecked: Option<Incumbent>,
    /// What the plan builds only because radial loss is forbidden, if anything.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub radial_supply: Option<RadialSupply>,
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

/// Reports the cheapest of the trials' plans that passes the full check. Ties go to the earlier trial.
pub fn conclude(model: &Model, trials: &[TrialResult], host: &dyn Host) -> Result<PlanResult, Refusal> {
    let mut conclusion = Conclusion::new(model, trials);
    while let Some(plan) = conclusion.to_check(true) {
        conclusion.take(check(model, plan, host)?);
    }
    Ok(conclusion.finish(|| diagnosis::impossibility(model)))
}

/// Names plans to check, cheapest first, until one passes.
pub(super) struct Conclusion<'a> {
    model: &'a Model<'a>,
    trials: &'a [TrialResult],
    ranked: Vec<(&'a TrialResult, &'a Incumbent)>,
    /// How many of those have failed their check.
    failed: usize,
    result: PlanResult,
}

impl<'a> Conclusion<'a> {
    pub fn new(model: &'a Model<'a>, trials: &'a [TrialResult]) -> Self {
        let ended = |ending| trials.iter().any(|trial| trial.ending == ending).then_some(ending);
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
        Self { model, trials, ranked: ranked(trials), failed: 0, result }
    }

    /// The next plan to check. When none is left, `or_nearest` asks for the one that came nearest.
    pub fn to_check(&self, or_nearest: bool) -> Option<&'a Plan> {
        let nearest = || self.trials.iter().find_map(|trial| trial.nearest.as_ref()).filter(|_| or_nearest);
        let next = self.ranked.get(self.failed).map(|(_, best)| &best.plan).or_else(nearest);
        next.filter(|_| self.result.check.is_none())
    }

    /// Takes the check of the plan that [`Self::to_check`] named.
    pub fn take(&mut self, check: CheckResult) {
        let Some(&(trial, _)) = self.ranked.get(self.failed) else {
            self.result.check = Some(check);
            return;
        };
        if check.status != CheckStatus::Feasible {
            let note = format!("A plan that the search accepted failed the full check. {}", check.summary);
            self.result.notes.push(note);
            self.failed += 1;
            return;
        }
        let optimal = self.failed == 0 && self.is_proven(Proof::Optimal);
        self.result = std::mem::take(&mut self.result).with_plan(trial, check, optimal);
        if let Some(proof) =
            self.trials.last().filter(|last| last.trial != trial.trial && last.lower_bound.is_some())
        {
            self.result.append(trial, proof);
        }
    }

    /// A plan that is still to be checked gets no verdict.
    pub fn finish(self, impossibility: impl FnOnce() -> Option<String>) -> PlanResult {
        let study = self.model.study;
        if self.result.plan.is_some() {
            return self.result;
        }
        if let Some(&(trial, best)) = self.ranked.get(self.failed) {
            let summary = format!(
                "The best plan so far is unchecked, and may fail: the run was stopped before its full check \
                 ended. It builds {}, at a whole cost of {} by the search's reckoning.",
                contents(&best.plan).unwrap_or("nothing".into()),
                money(study, best.cost.total)
            );
            return PlanResult {
                summary,
                unchecked: Some(best.clone()),
                curve: trial.curve.clone(),
                ..self.result
            };
        }
        let impossible = impossibility();
        let infeasible = impossible.is_some() || self.is_proven(Proof::Infeasible);
        let status = if infeasible { PlanStatus::Infeasible } else { PlanStatus::NotFound };
        let result = PlanResult { status, ..self.result };
        PlanResult { summary: excuse(study, &result, impossible), ..result }
    }

    fn is_proven(&self, proof: Proof) -> bool {
        self.trials.iter().any(|trial| trial.proof == Some(proof))
    }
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
