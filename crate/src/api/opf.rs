//! Optimal power flow.

use super::{Command, Context, Reply, Request};
use crate::analysis::dispatch::{OpfResult, OpfStatus, PriceOfSecurity, least_cost};
use crate::network::Grid;
use crate::planning::evaluate::secure_dispatch::secure_dispatch;
use crate::planning::{Model, require_convex_costs};
use crate::study::Study;
use crate::wording::counted;
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[Command::new::<OpfRequest>("opf")];

/// The cheapest dispatch at the last stage's peak, with the study's plan built.
#[derive(Deserialize, TS)]
#[ts(optional_fields)]
struct OpfRequest {
    study: Study,
    /// Solves this many times from a flat start, and reports the mean time.
    repeat: Option<u32>,
    /// Whether it must survive the study's contingencies. By default it must if the study has rules beyond `security`.
    secure: Option<bool>,
}

impl Request for OpfRequest {
    type Response = OpfResult;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<OpfResult> {
        let grid = Model::new(&self.study)?.grid_with(&self.study.plan)?;
        require_convex_costs(&grid, self.study.physics)?;
        let (repeat, started) = (self.repeat.unwrap_or(1).max(1), context.host.now_ms());
        if self.secure.unwrap_or(!self.study.criteria.is_textbook()) {
            return secure(&self.study, &grid, repeat, context);
        }
        let solve = || {
            least_cost(std::hint::black_box(&grid), self.study.physics, self.study.operation.loss_segments)
        };
        let dispatched = (1..repeat).fold(solve(), |_, _| solve());
        let elapsed_ms = (context.host.now_ms() - started) / f64::from(repeat);
        Ok(OpfResult {
            elapsed_ms,
            ..OpfResult::under(self.study.physics, &self.study.network, &grid, dispatched)
        })
    }
}

/// The dispatch that survives the study's contingencies, beside the one that need not.
fn secure(study: &Study, grid: &Grid, repeat: u32, context: &mut Context) -> Reply<OpfResult> {
    let started = context.host.now_ms();
    let found = (1..repeat).try_fold(secure_dispatch(study)?, |_, _| secure_dispatch(study))?;
    let elapsed_ms = (context.host.now_ms() - started) / f64::from(repeat);
    let unsecured = Study { criteria: study.criteria.without_contingencies(), ..study.clone() };
    let unsecured = match study.criteria.accept_existing {
        true => secure_dispatch(&unsecured)?.dispatched,
        false => least_cost(grid, study.physics, study.operation.loss_segments),
    };
    let [mut result, unsecured] =
        [found.dispatched, unsecured].map(|own| OpfResult::under(study.physics, &study.network, grid, own));
    let price = result.cost.zip(unsecured.cost).map(|(secure, unsecured)| (secure - unsecured).max(0.0));
    let outages = counted(found.contingencies, "outage");
    match (result.status, price) {
        (OpfStatus::Solved, _) if found.contingencies == 0 => result.summary += " The study has no outages.",
        (OpfStatus::Solved, Some(price)) => {
            result.summary +=
                &format!(" Surviving {outages} accounts for {price:.2} dollars an hour of that.");
        }
        (OpfStatus::Solved, None) => result.summary += &format!(" It survives {outages}."),
        (OpfStatus::Infeasible, _) => {
            let worst = found.violations.first().map_or(String::new(), |worst| format!(" At best, {worst}."));
            result.summary =
                format!("No dispatch was found that serves all load intact and in {outages}.{worst}");
            result.violations = found.violations;
        }
        (OpfStatus::Diverged, _) => {}
    }
    let security =
        PriceOfSecurity { contingencies: found.contingencies, unsecured_cost: unsecured.cost, price };
    Ok(OpfResult { elapsed_ms, security: Some(security), ..result })
}
