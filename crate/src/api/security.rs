//! Security: its rules, the contingency report and transfer capability.

use super::{Command, Context, Reply, Request};
use crate::planning::evaluate::contingency_report::{ContingencyReport, contingency_report};
use crate::planning::evaluate::transfer::{TransferResult, transfer_capability};
use crate::study::{Criteria, Study};
use serde::Deserialize;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<RulesRequest>("rules_in_force"),
    Command::new::<ContingencyReportRequest>("contingency_report"),
    Command::new::<TransferRequest>("transfer"),
];

/// The same criteria with their preset of security written out.
#[derive(Deserialize, TS)]
struct RulesRequest {
    criteria: Criteria,
}

impl Request for RulesRequest {
    type Response = Criteria;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Criteria> {
        Ok(self.criteria.in_force())
    }
}

/// Each contingency at the last stage's peak, with the study's plan built.
#[derive(Deserialize, TS)]
struct ContingencyReportRequest {
    study: Study,
}

impl Request for ContingencyReportRequest {
    type Response = ContingencyReport;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<ContingencyReport> {
        Ok(contingency_report(&self.study)?)
    }
}

/// How much more can be sent between two sets of buses, with the study's plan built.
#[derive(Deserialize, TS)]
struct TransferRequest {
    study: Study,
    /// Buses, areas and zones, such as `1,2` or `area:3`.
    from: String,
    to: String,
}

impl Request for TransferRequest {
    type Response = TransferResult;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<TransferResult> {
        Ok(transfer_capability(&self.study, &self.from, &self.to)?)
    }
}
