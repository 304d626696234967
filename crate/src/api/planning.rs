//! Planning and checking, one step at a time. `workflows` has the whole runs.

use super::{Command, Context, Reply, Request};
use crate::network::Problem;
use crate::planning::workflows::bill::{ItemCost, bill};
use crate::planning::workflows::explain::most_telling;
use crate::planning::{self, CheckResult, Model, PlanResult, TrialResult, Violation};
use crate::study::{Plan, Study};
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<ReviewRequest>("review"),
    Command::new::<ParsePlanRequest>("parse_plan"),
    Command::new::<CheckRequest>("check"),
    Command::new::<BillRequest>("bill"),
    Command::new::<WorstViolationRequest>("worst_violation"),
    Command::new::<ConcludeRequest>("conclude"),
    Command::new::<SeedRequest>("fresh_seed"),
];

/// Lists everything that stops a study from running, each at its field.
#[derive(Deserialize, TS)]
struct ReviewRequest {
    study: Study,
}

impl Request for ReviewRequest {
    type Response = Vec<Problem>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Vec<Problem>> {
        let problems = self.study.problems();
        if !problems.is_empty() {
            return Ok(problems);
        }
        let model = Model::new(&self.study)?;
        Ok(planning::outline(&model)
            .err()
            .into_iter()
            .chain(model.choice_of(&self.study.plan).err())
            .collect())
    }
}

/// Reads a plan from text such as `2-6x2 3-5`.
#[derive(Deserialize, TS)]
struct ParsePlanRequest {
    study: Study,
    text: String,
}

impl Request for ParsePlanRequest {
    type Response = Plan;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Plan> {
        Ok(planning::parse_plan(&self.text, &self.study.network)?)
    }
}

/// Checks the study's plan in full.
#[derive(Deserialize, TS)]
struct CheckRequest {
    study: Study,
}

impl Request for CheckRequest {
    type Response = CheckResult;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<CheckResult> {
        Ok(planning::check(&Model::new(&self.study)?, &self.study.plan, context.host)?)
    }
}

/// Prices each item of the study's plan, at the sizes that it states.
#[derive(Deserialize, TS)]
struct BillRequest {
    study: Study,
}

impl Request for BillRequest {
    type Response = Vec<ItemCost>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Vec<ItemCost>> {
        Ok(bill(&Model::new(&self.study)?, &self.study.plan)?)
    }
}

/// Picks the violation of a check that says most.
#[derive(Deserialize, TS)]
struct WorstViolationRequest {
    violations: Vec<Violation>,
}

impl Request for WorstViolationRequest {
    type Response = Option<Violation>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Option<Violation>> {
        Ok(most_telling(&self.violations).cloned())
    }
}

/// Checks the trials' best plan in full and reports it.
#[derive(Deserialize, TS)]
struct ConcludeRequest {
    study: Study,
    trials: Vec<TrialResult>,
}

impl Request for ConcludeRequest {
    type Response = PlanResult;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<PlanResult> {
        Ok(planning::conclude(&Model::new(&self.study)?, &self.trials, context.host)?)
    }
}

/// Draws a seed from the system's entropy.
#[derive(Deserialize, TS)]
struct SeedRequest {}

impl Request for SeedRequest {
    type Response = u32;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<u32> {
        // Six digits are enough, and easy to pass on.
        Ok(getrandom::u32().map_err(|error| error.to_string())? % 1_000_000)
    }
}
