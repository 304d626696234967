//! Compares methods over seeded trials on equal budgets.
//!
//! The workflow asks for the [`lineup`], runs each entrant's trials, has each one [`record`]ed, and hands
//! the records to [`compare`].

mod rank;
mod summary;
#[cfg(test)]
mod tests;

pub use rank::RankTest;
pub use summary::{BandPoint, Quartiles, Standing};

use crate::planning::evaluate::{CheckStatus, check};
use crate::planning::problem::Model;
use crate::planning::solve::{CurvePoint, population, registry};
use crate::planning::solve::{Ending, TrialResult};
use crate::planning::workflows::outline;
use crate::planning::{Host, Refusal, refusal};
use crate::study::{Plan, SearchSettings, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A method, at one value of the swept parameter if there is one.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Entrant {
    pub label: String,
    /// The study's search settings, for this entrant's trials.
    pub search: SearchSettings,
    pub trials: u32,
}

/// The work that a comparison asks for.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Lineup {
    pub entrants: Vec<Entrant>,
    /// The budget of every trial.
    pub evaluations: u32,
    /// For each trial.
    pub time_limit_s: f64,
}

/// One trial, after its plan has been checked in full.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct TrialRecord {
    pub trial: u32,
    /// Null, like the plan, if it found no plan that passes.
    pub cost: Option<f64>,
    pub plan: Option<Plan>,
    pub evaluations: u32,
    pub elapsed_ms: f64,
    /// Whether time ran out before the budget did.
    pub timed_out: bool,
    pub variance: Option<f64>,
    pub curve: Vec<CurvePoint>,
}

/// How the entrants did.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
pub struct Comparison {
    /// The finding in a sentence or two.
    pub summary: String,
    pub evaluations: u32,
    /// The proven optimum, if there is one.
    pub optimum: Option<f64>,
    /// What a trial must reach to succeed: the study's target, else the optimum, else the best found.
    pub goal: Option<f64>,
    pub standings: Vec<Standing>,
    /// Every pair of entrants.
    pub tests: Vec<RankTest>,
    pub notes: Vec<String>,
}

/// The entrants of the study's comparison. Refuses a method that cannot serve the study.
pub fn lineup(study: &Study) -> Result<Lineup, Refusal> {
    let model = Model::new(study)?;
    let evaluations = study
        .compare
        .evaluations
        .or(study.search.evaluations)
        .unwrap_or_else(|| population::default_budget(&model));
    let mut lineup = Lineup { entrants: Vec::new(), evaluations, time_limit_s: 0.0 };
    for &method in &study.compare.methods {
        let search =
            SearchSettings { method, evaluations: Some(evaluations), target: None, ..study.search.clone() };
        let own = Study { search: search.clone(), ..study.clone() };
        lineup.time_limit_s = outline(&Model { study: &own, ..model.clone() })?.time_limit_s;
        let trials = if registry::is_deterministic(method) { 1 } else { study.compare.trials };
        let Some(sweep) = &study.compare.sweep else {
            lineup.entrants.push(Entrant { label: method.to_string(), search, trials });
            continue;
        };
        for &value in &sweep.values {
            let parameters = search.parameters.with(&sweep.parameter, value);
            let parameters = parameters.map_err(|cause| refusal("compare.sweep", cause))?;
            let label = format!("{method} {}={value}", sweep.parameter);
            lineup.entrants.push(Entrant {
                label,
                search: SearchSettings { parameters, ..search.clone() },
                trials,
            });
        }
    }
    Ok(lineup)
}

/// Checks a trial's plan in full, and keeps what a comparison needs.
pub fn record(model: &Model, trial: TrialResult, host: &dyn Host) -> Result<TrialRecord, Refusal> {
    let checked = trial.best.map(|best| check(model, &best.plan, host)).transpose()?;
    let passed = checked.filter(|check| check.status == CheckStatus::Feasible);
    let variance = trial.figures.iter().find(|figure| figure.name == population::VARIANCE);
    let (cost, plan) = passed.map(|check| (check.cost.total, check.plan)).unzip();
    Ok(TrialRecord {
        trial: trial.trial,
        cost,
        plan,
        evaluations: trial.evaluations,
        elapsed_ms: trial.elapsed_ms,
        timed_out: trial.ending == Ending::TimeLimit,
        variance: variance.map(|figure| figure.value),
        curve: if cost.is_some() { trial.curve } else { Vec::new() },
    })
}

/// Sums up the records, which are by entrant. Entrants with none yet are left out.
pub fn compare(
    study: &Study,
    records: Vec<Vec<TrialRecord>>,
    optimum: Option<f64>,
) -> Result<Comparison, Refusal> {
    let Lineup { entrants, evaluations, .. } = lineup(study)?;
    let best = records.iter().flatten().filter_map(|record| record.cost).reduce(f64::min);
    let goal = study.search.target.or(optimum).or(best);
    let timed_out = records.iter().flatten().filter(|record| record.timed_out).count();
    let entered = entrants.into_iter().zip(records).filter(|(_, records)| !records.is_empty());
    let standings: Vec<Standing> = entered
        .map(|(entrant, records)| Standing::new(entrant, records, evaluations, goal, optimum))
        .collect();
    let costs =
        |standing: &Standing| standing.trials.iter().map(|t| t.cost.unwrap_or(f64::INFINITY)).collect();
    let tests = rank::all_pairs(&standings.iter().map(costs).collect::<Vec<_>>());
    let note = format!("The time limit cut {timed_out} of the trials short, so the budgets were not equal.");
    Ok(Comparison {
        summary: finding(&standings, &tests),
        evaluations,
        optimum,
        goal,
        standings,
        tests,
        notes: (timed_out > 0).then_some(note).into_iter().collect(),
    })
}

/// Names the leader, and those that the rank test sets apart from it.
fn finding(standings: &[Standing], tests: &[RankTest]) -> String {
    let merit = |index: &usize| {
        let standing = &standings[*index];
        Some((-f64::from(standing.feasible) / standing.trials.len() as f64, standing.mean?))
    };
    let ranked = (0..standings.len()).filter(|index| merit(index).is_some());
    let Some(leader) = ranked.reduce(|best, next| if merit(&next) < merit(&best) { next } else { best })
    else {
        return "No trial found a feasible plan.".into();
    };
    let beaten = tests.iter().filter(|test| test.better == Some(leader));
    let beaten: Vec<&str> =
        beaten.map(|test| &standings[test.first + test.second - leader].label[..]).collect();
    let own = &standings[leader];
    let lead = format!("reached the goal in {} of {} trials", own.successes, own.trials.len());
    let label = &own.label;
    match (standings.len(), &beaten[..]) {
        (1, _) => format!("{label} {lead}."),
        (_, []) => format!("{label} {lead}, but the rank test cannot tell it from the others."),
        _ => format!("{label} {lead}. The rank test shows that it beats {}.", beaten.join(", ")),
    }
}
