//! Cascades, risk and frontiers.
//!
//! For risk, a host runs `risk_size`, each `risk_part`, then `risk`. For a frontier it asks for one
//! `frontier_round` after another, runs each one's cells, then `frontier_check` on each plan, and ends
//! with `frontier`.

use super::{Command, Context, Reply, Request};
use crate::planning::Model;
use crate::planning::blackout::{self, CascadeResult, RiskPart, RiskResult};
use crate::planning::frontier::{
    self, CellResult, CellTask, FrontierEffort, FrontierPoint, FrontierResult, FrontierRound, PointCheck,
};
use crate::study::{Plan, Study};
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<CascadeRequest>("cascade"),
    Command::new::<RiskSizeRequest>("risk_size"),
    Command::new::<RiskAtOnceRequest>("risk_at_once"),
    Command::new::<RiskPartRequest>("risk_part"),
    Command::new::<RiskRequest>("risk"),
    Command::new::<FrontierEffortRequest>("frontier_effort"),
    Command::new::<FrontierRoundRequest>("frontier_round"),
    Command::new::<FrontierCellRequest>("frontier_cell"),
    Command::new::<FrontierCheckRequest>("frontier_check"),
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

/// Runs one of `parts` equal shares of those cascades. Reports how many are done.
#[derive(Deserialize, TS)]
struct RiskPartRequest {
    study: Study,
    part: usize,
    parts: usize,
}

impl Request for RiskPartRequest {
    type Response = RiskPart;
    type Progress = usize;

    fn run(self, context: &mut Context) -> Reply<RiskPart> {
        Ok(blackout::risk_part(&Model::new(&self.study)?, self.part, self.parts, context.host)?)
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

/// Guesses how long the study's frontier will take.
#[derive(Deserialize, TS)]
struct FrontierEffortRequest {
    study: Study,
}

impl Request for FrontierEffortRequest {
    type Response = Option<FrontierEffort>;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<Option<FrontierEffort>> {
        Ok(frontier::effort(&Model::new(&self.study)?, context.host)?)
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

#[derive(Deserialize, TS)]
struct FrontierCellRequest {
    study: Study,
    task: CellTask,
}

impl Request for FrontierCellRequest {
    type Response = CellResult;
    type Progress = CellResult;

    fn run(self, context: &mut Context) -> Reply<CellResult> {
        Ok(frontier::search(&Model::new(&self.study)?, self.task, context.host)?)
    }
}

/// Checks one plan in full, and works out its objectives.
#[derive(Deserialize, TS)]
struct FrontierCheckRequest {
    study: Study,
    plan: Plan,
}

impl Request for FrontierCheckRequest {
    type Response = PointCheck;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<PointCheck> {
        Ok(frontier::verify(&Model::new(&self.study)?, &self.plan, context.host)?)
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
