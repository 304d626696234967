//! Plans a study under each discount rate and lifetime of its sweep.

use super::check::with_plan;
use super::machine::{Completion, Context, Halt, ON_WORKERS, Report, Spread, Task, Workflow};
use super::plan::{Extent, find_plan};
use crate::planning::evaluate::{CheckStatus, check};
use crate::planning::problem::tolerance::just_below;
use crate::planning::problem::{Cost, Model};
use crate::planning::solve::{Ending, Incumbent};
use crate::planning::{Host, Refusal};
use crate::study::{Plan, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Searches each point within the study's time limit. Stopping it keeps the points so far.
#[derive(Deserialize, TS)]
pub(crate) struct SweepWorkflow {
    pub study: Study,
}

#[derive(Debug, Serialize, TS)]
pub(crate) struct SweepResult {
    pub summary: String,
    pub points: Vec<SweepPoint>,
    pub ending: Ending,
    pub evaluations: u32,
    pub elapsed_ms: f64,
}

#[derive(Debug, Serialize, TS)]
pub(crate) struct SweepPoint {
    pub rate: f64,
    pub circuit_years: f64,
    pub storage_years: f64,
    /// For one year. Null, like the plan, unless a feasible plan was found.
    pub cost: Option<Cost>,
    pub plan: Option<Plan>,
}

impl Workflow for SweepWorkflow {
    type Output = SweepResult;
    /// The points that have been planned.
    type Progress = Completion;

    async fn run(self, context: &Context, report: Report<'_, Completion>) -> Result<SweepResult, Halt> {
        self.study.validate()?;
        let (started_ms, mut studies) = (context.now_ms(), self.study.sweep_points());
        studies.iter_mut().for_each(|study| study.search.prove = false);
        let (mut points, total) = (Vec::new(), studies.len());
        let (mut ending, mut evaluations, mut excuse) =
            (Ending::Finished, 0, "The sweep was stopped.".into());
        for (done, study) in studies.iter().enumerate().take_while(|_| !context.is_stopped()) {
            let result = find_plan(context, study, Extent::SEARCH, &|_| report(Completion { done, total }))
                .await?
                .result;
            let own = study.economics.annualise.clone().unwrap_or_default();
            let (rate, circuit_years, storage_years) = (own.rate, own.circuit_years, own.storage_years);
            points.push(SweepPoint {
                rate,
                circuit_years,
                storage_years,
                cost: result.cost,
                plan: result.plan,
            });
            if result.ending == Ending::TimeLimit {
                ending = result.ending;
            }
            evaluations = result.evaluations.saturating_add(evaluations);
            excuse = result.summary;
        }
        share_plans(context, &studies, &mut points, || report(Completion { done: total, total })).await?;
        Ok(SweepResult {
            summary: summary(&points).unwrap_or(excuse),
            points,
            ending: if context.is_stopped() { Ending::Stopped } else { ending },
            evaluations,
            elapsed_ms: context.now_ms() - started_ms,
        })
    }
}

/// Prices every point's plan at every other, so that no difference between points is a search's luck.
async fn share_plans(
    context: &Context,
    studies: &[Study],
    points: &mut [SweepPoint],
    on_tick: impl Fn(),
) -> Result<(), Halt> {
    let plans = distinct_plans(points);
    let mut pairs: Vec<(usize, Plan)> = Vec::new();
    for (index, point) in points.iter().enumerate() {
        let own = point.plan.as_ref().map(rounded);
        let others = plans.iter().filter(|plan| own != Some(rounded(plan)));
        // The best size of a store depends on its annuity.
        pairs.extend(others.map(|plan| (index, plan.without_stated_sizes())));
    }
    let price = |pair: usize| PriceRequest { study: with_plan(&studies[pairs[pair].0], &pairs[pair].1) };
    let goes_on = |_: &Spread<_>| {
        on_tick();
        !context.is_stopped()
    };
    let mut spread = context.spread(pairs.len(), ON_WORKERS, price, goes_on).await?;
    if let Some(cause) = spread.losses.pop() {
        return Err(Halt::Crashed(cause));
    }
    for (pair, priced) in spread.replies {
        let point = &mut points[pairs[pair].0];
        let to_beat = point.cost.map_or(f64::INFINITY, |cost| just_below(cost.total));
        if let Some(Incumbent { plan, cost }) = priced.filter(|priced| priced.cost.total < to_beat) {
            (point.plan, point.cost) = (Some(plan), Some(cost));
        }
    }
    Ok(())
}

/// Its sizes as a result prints them. Plans that differ by less are one plan.
fn rounded(plan: &Plan) -> Plan {
    let mut plan = plan.clone();
    let round = |size: &mut f64, steps: f64| *size = (*size * steps).round() / steps;
    plan.reactive.iter_mut().for_each(|source| round(&mut source.mvar, 1e2));
    plan.limiters.iter_mut().for_each(|limiter| round(&mut limiter.z_pu, 1e3));
    for store in &mut plan.storage {
        round(&mut store.power_mw, 1e2);
        round(&mut store.energy_mwh, 1e2);
    }
    plan
}

fn distinct_plans(points: &[SweepPoint]) -> Vec<&Plan> {
    let mut distinct: Vec<&Plan> = Vec::new();
    for plan in points.iter().filter_map(|point| point.plan.as_ref()) {
        if distinct.iter().all(|other| rounded(other) != rounded(plan)) {
            distinct.push(plan);
        }
    }
    distinct
}

fn summary(points: &[SweepPoint]) -> Option<String> {
    let planned = points.iter().filter(|point| point.plan.is_some()).count();
    match (distinct_plans(points).len(), planned) {
        (0, _) => None,
        (_, 1) => Some("One rate and lifetime has a plan.".into()),
        (1, _) => Some(format!("One plan is the cheapest found at all {planned} rates and lifetimes.")),
        (plans, _) => Some(format!(
            "The cheapest plan found changes with rate and lifetime: {plans} plans at {planned} points."
        )),
    }
}

/// Checks the study's plan in full, and gives its cost. Null if it fails.
#[derive(Serialize, Deserialize, TS)]
pub(crate) struct PriceRequest {
    study: Study,
}

impl Task for PriceRequest {
    const COMMAND: &'static str = "price";
    type Reply = Option<Incumbent>;
    type Progress = ();

    fn run(self, host: &mut dyn Host) -> Result<Option<Incumbent>, Refusal> {
        let check = check(&Model::new(&self.study)?, &self.study.plan, host)?;
        Ok((check.status == CheckStatus::Feasible)
            .then_some(Incumbent { plan: check.plan, cost: check.cost }))
    }
}
