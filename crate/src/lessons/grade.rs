//! From a plan to a mark.

use super::{Exercise, Marking};
use crate::network::Problem;
use crate::planning::problem::tolerance::COST_ROUNDING;
use crate::planning::{self, CheckResult, CheckStatus, Host, Model, money};
use crate::study::{Plan, Study};
use serde::Serialize;
use ts_rs::TS;

/// A plan, checked and marked.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Grade {
    pub verdict: Verdict,
    pub points: f64,
    /// Why it earns those points, in a sentence or two.
    pub feedback: String,
    pub check: CheckResult,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// It works, and costs no more than the best plan known.
    Solved,
    /// It works, but a cheaper plan does too.
    Costly,
    Fails,
}

/// Checks a plan on a variant and marks it against `best_cost`, which is `None` if no plan is known.
pub fn grade(
    exercise: &Exercise,
    variant: u32,
    plan: &Plan,
    best_cost: Option<f64>,
    host: &dyn Host,
) -> Result<Grade, Problem> {
    let study = exercise.study_of(variant)?;
    // A student chooses counts. A size beside one may be left from before the count was changed.
    let check = planning::check(&Model::new(&study)?, &plan.without_stated_sizes(), host)?;
    let (verdict, share) = match check.status {
        CheckStatus::Feasible => exercise.marking.share(check.cost.total, best_cost),
        CheckStatus::Violated => (Verdict::Fails, 0.0),
    };
    let points = (exercise.marking.out_of * share * 100.0).round() / 100.0;
    Ok(Grade { verdict, points, feedback: feedback(&study, verdict, &check, best_cost), check })
}

impl Marking {
    /// The share of the marks for a plan that works. The part for cost falls in a straight line,
    /// from all of it at the best cost to none at twice that: `2 - cost / best`.
    pub(super) fn share(&self, cost: f64, best_cost: Option<f64>) -> (Verdict, f64) {
        match best_cost {
            Some(best) if cost > best + best.abs() * (self.tolerance + COST_ROUNDING) => {
                let thrift = (1.0 - (cost - best) / best.abs()).max(0.0);
                (Verdict::Costly, self.feasible_share + (1.0 - self.feasible_share) * thrift)
            }
            _ => (Verdict::Solved, 1.0),
        }
    }
}

fn feedback(study: &Study, verdict: Verdict, check: &CheckResult, best_cost: Option<f64>) -> String {
    let summary = &check.summary;
    match (verdict, best_cost) {
        (Verdict::Costly, Some(best)) => {
            format!("{summary} Another plan does so for {} less.", money(study, check.cost.total - best))
        }
        (Verdict::Fails, None) => format!("{summary} The search found no plan that works either."),
        _ => summary.clone(),
    }
}
