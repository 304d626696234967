//! A study from start to finish, as in the Snake paper: forecast, L1 and L2 plans, cascades, methods.

use super::check::with_plan;
use super::compare::{CompareProgress, CompareResult, CompareWorkflow};
use super::machine::{Context, Halt, Report, Workflow, unless_stopped};
use super::plan::{Extent, PlanProgress, PlanResult, find_plan};
use super::risk::RiskWorkflow;
use crate::planning::evaluate::blackout::RiskResult;
use crate::scenarios::forecast::{Forecast, forecast};
use crate::study::{Security, Study};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const LEVELS: [(&str, Security); 2] = [("L1", Security::Circuit), ("L2", Security::Corridor)];

/// Runs every step in turn. Stopping keeps those that are done, and what the current one has.
#[derive(Deserialize, TS)]
pub(crate) struct FullWorkflow {
    pub study: Study,
}

/// What has not been reached is null, or not yet in the list.
#[derive(Clone, Debug, Serialize, TS)]
pub(crate) struct FullResult {
    pub forecast: Option<Forecast>,
    pub levels: Vec<LevelResult>,
    /// Without outages, as the paper has it.
    pub comparison: Option<CompareResult>,
}

/// The plan for one security level, and how it fares in cascades.
#[derive(Clone, Debug, Serialize, TS)]
pub(crate) struct LevelResult {
    pub name: &'static str,
    pub security: Security,
    pub result: PlanResult,
    pub risk: Option<RiskResult>,
}

#[derive(Debug, Serialize, TS)]
#[serde(tag = "step", rename_all = "kebab-case")]
pub(crate) enum FullStep {
    Plan {
        level: &'static str,
        best: Option<f64>,
    },
    Cascades {
        level: &'static str,
    },
    Compare {
        progress: CompareProgress,
    },
    /// The result has grown. It is large, and so is told only then.
    Reached {
        result: Box<FullResult>,
    },
}

impl Workflow for FullWorkflow {
    type Output = FullResult;
    type Progress = FullStep;

    async fn run(self, context: &Context, report: Report<'_, FullStep>) -> Result<FullResult, Halt> {
        let forecast = self.study.forecast.as_ref().map(forecast).transpose()?;
        let mut full = FullResult { forecast, levels: Vec::new(), comparison: None };
        report(FullStep::Reached { result: Box::new(full.clone()) });
        for (level, security) in LEVELS {
            let study = with_security(&self.study, security);
            let on_plan = |now: PlanProgress| {
                report(FullStep::Plan { level, best: now.best.map(|best| best.cost.total) })
            };
            let result = find_plan(context, &study, Extent::PROOF, &on_plan).await?.result;
            let mut risk = None;
            if let Some(plan) = &result.plan {
                let cascades = RiskWorkflow { study: with_plan(&study, plan) };
                risk =
                    unless_stopped(cascades.run(context, &|_| report(FullStep::Cascades { level })).await)?;
            }
            full.levels.push(LevelResult { name: level, security, result, risk });
            if context.is_stopped() {
                return Ok(full);
            }
            report(FullStep::Reached { result: Box::new(full.clone()) });
        }
        let methods = CompareWorkflow { study: with_security(&self.study, Security::None) };
        full.comparison =
            Some(methods.run(context, &|progress| report(FullStep::Compare { progress })).await?);
        Ok(full)
    }
}

fn with_security(study: &Study, security: Security) -> Study {
    let mut study = study.clone();
    if security == Security::None {
        study.criteria = study.criteria.without_contingencies();
    }
    study.criteria.security = security;
    study
}
