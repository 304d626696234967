//! Uncertain demand: its fan, and the test of a plan on fresh paths.

use super::{Command, Context, Reply, Request};
use crate::planning::Model;
use crate::planning::robustness::{PathOutcome, Robustness, sampler_of};
use crate::scenarios::futures::Fan;
use crate::study::{Study, Uncertainty};
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<DefaultUncertaintyRequest>("default_uncertainty"),
    Command::new::<FanRequest>("fan"),
    Command::new::<RobustnessRequest>("robustness"),
];

/// The settings that a study starts from when its demand becomes uncertain.
#[derive(Deserialize, TS)]
struct DefaultUncertaintyRequest {}

impl Request for DefaultUncertaintyRequest {
    type Response = Uncertainty;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Uncertainty> {
        Ok(Uncertainty::default())
    }
}

/// The spread of demand, and the scenarios that the study plans for.
#[derive(Deserialize, TS)]
struct FanRequest {
    study: Study,
}

impl Request for FanRequest {
    type Response = Fan;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Fan> {
        Ok(sampler_of(&Model::at_forecast(&self.study)?)?.fan(self.study.network.base_mva))
    }
}

/// Sums up the paths that were tested.
#[derive(Deserialize, TS)]
struct RobustnessRequest {
    study: Study,
    outcomes: Vec<PathOutcome>,
}

impl Request for RobustnessRequest {
    type Response = Robustness;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Robustness> {
        Ok(Robustness::new(&self.study, self.outcomes))
    }
}
