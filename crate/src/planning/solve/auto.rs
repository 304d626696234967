//! `auto` and `exact`: the large-neighbourhood search, and what each physics does around it.

use super::exact::{self, Resolve};
use super::lns::dc::DcSearch;
use super::lns::tree::TreeRepair;
use super::lns::{Search, is_due};
use super::{DEFAULT_TIME_LIMIT_S, Ending, Trial, registry};
use crate::planning::Refusal;
use crate::planning::evaluate::Cutoff;
use crate::planning::problem::{Choice, Model, money};
use crate::study::{Criteria, Economics, Physics, Study};
use crate::wording::figure;

/// The shares of the time limit that the search leaves to the exact model, under `auto` and `exact`.
const PROOF_SHARE: f64 = 0.15;
const EXACT_SHARE: f64 = 0.7;

/// The DC assessments and runs that are spent on a start for an AC search.
const SEED_EVALUATIONS: u32 = 300;
const SEED_RUNS: usize = 2;

pub(super) fn auto(trial: &mut Trial) -> Result<(), Refusal> {
    let settings = &trial.model.study.search;
    if trial.model.study.physics == Physics::Ac {
        // A study that DC physics cannot run starts from nothing.
        let seed = seeds(trial, SEED_EVALUATIONS).unwrap_or_default().into_iter().next();
        trial.set_budget(u32::MAX);
        Search::<TreeRepair>::new(trial).run(seed);
        return Ok(());
    }
    let share = if registry::proves(trial.model) && settings.target.is_none() { PROOF_SHARE } else { 0.0 };
    let reserve_ms = share * settings.time_limit_s.unwrap_or(DEFAULT_TIME_LIMIT_S) * 1e3;
    search_dc(trial, reserve_ms)?;
    if is_due(trial, reserve_ms) {
        trial.result.ending = Ending::TimeLimit;
    }
    Ok(())
}

pub(super) fn exact(trial: &mut Trial) -> Result<(), Refusal> {
    search_dc(trial, EXACT_SHARE * trial.time_left_ms())?;
    exact::solve(trial, Resolve::ToTheEnd);
    Ok(())
}

/// Once it has a plan, it leaves `reserve_ms` of the trial's time unused.
fn search_dc(trial: &mut Trial, reserve_ms: f64) -> Result<(), Refusal> {
    let study = trial.model.study;
    trial.set_budget(u32::MAX);
    let run = |mut search: DcSearch, start: Option<Choice>| {
        search.reserve_ms = reserve_ms;
        search.run(start)
    };
    let Some(budget) = study.criteria.budget else {
        run(Search::new(trial), None);
        return Ok(());
    };
    // A repair overbuilds before it prunes, which a budget would forbid. So the least investment is sought without it.
    let criteria = Criteria { budget: None, ..study.criteria.clone() };
    let economics = Economics { operating_cost: false, ..study.economics.clone() };
    let unbounded = Study { criteria, economics, ..study.clone() };
    let mut cheapest = Vec::new();
    if study.economics.shedding_dollars_per_mwh.is_none() {
        cheapest = run(Search::relaxed(trial, &Model::new(&unbounded)?)?, None);
    }
    if let Some(plan) = cheapest.first().filter(|_| trial.best().is_none()) {
        let needed = money(study, trial.assess(&plan.choice, Cutoff::NONE).cost.investment);
        let budget = figure(budget);
        let note =
            format!("The budget of {budget} is too small for the cheapest plan found, which costs {needed}.");
        trial.result.notes.push(note);
    } else if trial.model.weighs_running() {
        let start = trial.best().cloned();
        run(Search::new(trial), start);
    }
    Ok(())
}

/// Good plans for the trial's study under lossless DC physics, cheapest first, from at most
/// `evaluations` assessments. They meet its security, but need meet no other criterion.
pub fn seeds(trial: &mut Trial, evaluations: u32) -> Result<Vec<Choice>, Refusal> {
    let study = trial.model.study;
    let criteria = study.criteria.security_alone();
    let economics = Economics { annualise: study.economics.annualise.clone(), ..Economics::default() };
    let linear = Study { physics: Physics::Dc, criteria, economics, ..study.clone() };
    let model = Model::new(&linear)?;
    let mut search = DcSearch::aside(trial, &model)?;
    (search.allowance, search.most_runs) = (evaluations, SEED_RUNS);
    Ok(search.run(None).into_iter().map(|plan| plan.choice).collect())
}
