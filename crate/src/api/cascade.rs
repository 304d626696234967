//! Cascades, and single steps of risk and frontiers. `workflows` has the whole runs.

use super::{Command, Context, Reply, Request};
use crate::planning::Model;
use crate::planning::blackout::{self, CascadeResult, RiskPart, RiskResult};
use crate::planning::frontier::{self, FrontierPoint, FrontierResult, FrontierRound, PointCheck};
use crate::study::Study;
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<CascadeRequest>("cascade"),
    Command::new::<RiskSizeRequest>("risk_size"),
    Command::new::<RiskAtOnceRequest>("risk_at_once"),
    Command::new::<RiskRequest>("risk"),
    Command::new::<FrontierRoundRequest>("frontier_round"),
    Command::new::<FrontierRequest>("frontier"),
];

/// Follows the cascade that the study's `cascade.trip` starts on its plan.
#[derive(Deserialize, TS)]
struct CascadeRequest {
    study: Study,
    /// Adds a frame to each step, and passes over circuits that the plan does not build.
    #[ts(optional)]
    picture: Option<bool>,
}

impl Request for CascadeRequest {
    type Response = CascadeResult;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<CascadeResult> {
        Ok(blackout::replay(&Model::new(&self.study)?, self.picture.unwrap_or(false), context.host)?)
    }
}

/// Counts the cascades that the risk of the study's plan takes.
#[derive(Deserialize, TS)]
struct RiskSizeRequest {
    study: Study,
}

impl Request for RiskSizeRequest {
    type Response = usize;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<usize> {
        Ok(blackout::risk_size(&Model::new(&self.study)?)?)
    }
}

/// The whole risk in one call, unless it takes more than `most` cascades.
#[derive(Deserialize, TS)]
struct RiskAtOnceRequest {
    study: Study,
    most: usize,
}

impl Request for RiskAtOnceRequest {
    type Response = Option<RiskResult>;
    type Progress = usize;

    fn run(self, context: &mut Context) -> Reply<Option<RiskResult>> {
        let model = Model::new(&self.study)?;
        if blackout::risk_size(&model)? > self.most {
            return Ok(None);
        }
        Ok(Some(blackout::risk(&model, &[blackout::risk_part(&model, 0, 1, context.host)?])?))
    }
}

/// Sums up all the parts. The result is the same for any number of them.
#[derive(Deserialize, TS)]
struct RiskRequest {
    study: Study,
    parts: Vec<RiskPart>,
}

impl Request for RiskRequest {
    type Response = RiskResult;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<RiskResult> {
        Ok(blackout::risk(&Model::new(&self.study)?, &self.parts)?)
    }
}

/// Merges the points found so far, and lists the cells of the next round.
#[derive(Deserialize, TS)]
struct FrontierRoundRequest {
    study: Study,
    round: u32,
    points: Vec<FrontierPoint>,
}

impl Request for FrontierRoundRequest {
    type Response = FrontierRound;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<FrontierRound> {
        Ok(frontier::round(&Model::new(&self.study)?, self.round, self.points)?)
    }
}

/// Reports the checked plans that no other beats.
#[derive(Deserialize, TS)]
struct FrontierRequest {
    study: Study,
    verdicts: Vec<PointCheck>,
}

impl Request for FrontierRequest {
    type Response = FrontierResult;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<FrontierResult> {
        Ok(frontier::conclude(&self.study, self.verdicts)?)
    }
}
