//! Power flow, fault current and voltage stability, each with the study's plan built.

use super::{Command, Context, Reply, Request};
use crate::analysis::Snapshot;
use crate::analysis::fault::{FaultResult, fault_currents};
use crate::analysis::flow::{FlowResult, FlowSettings, power_flow_under};
use crate::analysis::stability::{MarginResult, margin};
use crate::planning::Model;
use crate::study::{Security, Study};
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<FlowRequest>("flow"),
    Command::new::<MarginRequest>("margin"),
    Command::new::<FaultRequest>("fault"),
];

/// A power flow at the last stage's peak, under the study's physics.
#[derive(Deserialize, TS)]
#[ts(optional_fields)]
struct FlowRequest {
    study: Study,
    q_limits: Option<bool>,
    /// Solves this many times from a flat start, and reports the mean time.
    repeat: Option<u32>,
    /// The outages to solve as well.
    outages: Option<Security>,
    /// Whether to solve the study's own contingencies, under its emergency ratings. By default, with `outages`.
    contingencies: Option<bool>,
    /// A checked state of the plan at its peak, whose set points replace the network's own.
    set_points: Option<Snapshot>,
}

impl Request for FlowRequest {
    type Response = FlowResult;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<FlowResult> {
        let model = Model::new(&self.study)?;
        let mut grid = model.grid_with(&self.study.plan)?;
        let is_secured = self.contingencies.unwrap_or(self.outages.is_some_and(|own| own != Security::None));
        self.set_points.iter().for_each(|snapshot| snapshot.impose(&mut grid));
        let settings = FlowSettings {
            physics: self.study.physics,
            q_limits: self.q_limits.unwrap_or_default(),
            repeat: self.repeat,
            outages: self.outages.unwrap_or(if is_secured { model.security.level } else { Security::None }),
        };
        Ok(power_flow_under(
            is_secured.then_some(&model.security.emergency),
            &self.study.network,
            &grid,
            settings,
            &|| context.host.now_ms(),
        ))
    }
}

/// The L-index and the PV curve, always under AC physics.
#[derive(Deserialize, TS)]
#[ts(optional_fields)]
struct MarginRequest {
    study: Study,
    q_limits: Option<bool>,
    /// As for a power flow.
    set_points: Option<Snapshot>,
}

impl Request for MarginRequest {
    type Response = MarginResult;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<MarginResult> {
        let (study, model) = (&self.study, Model::new(&self.study)?);
        let (mut grid, sources) =
            (model.grid_with(&study.plan)?, model.situation_of(&study.plan)?.installed.reactive);
        self.set_points.iter().for_each(|snapshot| snapshot.impose(&mut grid));
        let started = context.host.now_ms();
        let result = margin(&study.network, &grid, &sources, self.q_limits.unwrap_or_default());
        Ok(MarginResult { elapsed_ms: context.host.now_ms() - started, ..result })
    }
}

/// The three-phase fault current at every bus.
#[derive(Deserialize, TS)]
struct FaultRequest {
    study: Study,
}

impl Request for FaultRequest {
    type Response = FaultResult;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<FaultResult> {
        let (study, model) = (&self.study, Model::new(&self.study)?);
        let situation = model.situation_of(&study.plan)?;
        let (limiters, cap) = (situation.limiters_by_line(), study.criteria.max_fault_current_pu);
        let started = context.host.now_ms();
        let result = fault_currents(&study.network, &situation.grid, &limiters, cap);
        Ok(FaultResult { elapsed_ms: context.host.now_ms() - started, ..result })
    }
}
