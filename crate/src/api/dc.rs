//! The exact model as a file, and the studies of a sweep.

use super::{Command, Context, Reply, Request};
use crate::planning::{Model, lp_file};
use crate::study::Study;
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] =
    &[Command::new::<LpFileRequest>("lp_file"), Command::new::<SweepPointsRequest>("sweep_points")];

/// Writes the study's disjunctive model in the LP format.
#[derive(Deserialize, TS)]
struct LpFileRequest {
    study: Study,
}

impl Request for LpFileRequest {
    type Response = String;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<String> {
        Ok(lp_file(&Model::new(&self.study)?)?)
    }
}

/// Lists the study under each discount rate and lifetime of its sweep.
#[derive(Deserialize, TS)]
struct SweepPointsRequest {
    study: Study,
}

impl Request for SweepPointsRequest {
    type Response = Vec<Study>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Vec<Study>> {
        self.study.validate()?;
        Ok(self.study.sweep_points())
    }
}
