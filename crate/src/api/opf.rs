//! Optimal power flow.

use super::{Command, Context, Reply, Request};
use crate::analysis::dispatch::{OpfResult, least_cost};
use crate::planning::{Model, require_convex_costs};
use crate::study::Study;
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
}

impl Request for OpfRequest {
    type Response = OpfResult;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<OpfResult> {
        let grid = Model::new(&self.study)?.grid_with(&self.study.plan)?;
        require_convex_costs(&grid, self.study.physics)?;
        let (repeat, started) = (self.repeat.unwrap_or(1).max(1), context.host.now_ms());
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
