//! Numbered variants: the same exercise with other loads.

use super::{Exercise, problem};
use crate::network::{Bus, Problem};
use crate::numeric::random;
use crate::planning::{self, CheckStatus, Host, Model};
use crate::study::{Operation, Plan, SearchSettings, Study, StudyCommand};
use rand::RngExt;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// What one student works on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
pub struct Variant {
    pub study: Study,
    pub benchmark: Benchmark,
}

/// Where the cost to match comes from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Benchmark {
    /// The exercise's own answer, checked in full.
    Answer { plan: Plan, cost: f64 },
    /// The best plan that a run of the variant's study finds, with these settings.
    Search { search: Box<SearchSettings> },
}

impl Exercise {
    /// Variant `number`, with the source of its cost to match.
    pub fn variant(&self, number: u32, host: &dyn Host) -> Result<Variant, Problem> {
        let study = self.study_of(number)?;
        let benchmark = match &self.answer {
            Some(answer) if number == 0 => checked_answer(&study, answer, host)?,
            // The study's own method may be weak on purpose, so it cannot set the standard.
            _ => {
                let search = SearchSettings { time_limit_s: study.search.time_limit_s, ..Default::default() };
                Benchmark::Search { search: Box::new(search) }
            }
        };
        Ok(Variant { study, benchmark })
    }

    /// The study of variant `number`. Each load is scaled by its own factor, at constant power factor.
    pub fn study_of(&self, number: u32) -> Result<Study, Problem> {
        if number > self.variants {
            let message = match self.variants {
                0 => format!("There is no variant {number}: this exercise has no numbered variants."),
                last => format!("There is no variant {number}: this exercise has variants 1 to {last}."),
            };
            return Err(problem("variant", message));
        }
        let mut study = Study { command: StudyCommand::Plan, ..self.study.clone() };
        if number == 0 {
            return Ok(study);
        }
        let buses = &mut study.network.buses;
        let (before, mut stream) = (total_demand(buses), random::stream(self.seed, number));
        scale_loads(buses, || 1.0 + self.load_spread * (2.0 * stream.random::<f64>() - 1.0));
        // A fixed dispatch balances one total only, so the loads may shift but not grow.
        let after = total_demand(buses);
        if study.operation.dispatch != Operation::FREE && before > 0.0 && after > 0.0 {
            scale_loads(buses, || before / after);
        }
        Ok(study)
    }
}

fn checked_answer(study: &Study, answer: &str, host: &dyn Host) -> Result<Benchmark, Problem> {
    let check = planning::check(&Model::new(study)?, &planning::parse_plan(answer, &study.network)?, host)?;
    match check.status {
        CheckStatus::Feasible => Ok(Benchmark::Answer { cost: check.cost.total, plan: check.plan }),
        CheckStatus::Violated => {
            Err(problem("answer", format!("The exercise's own answer does not work. {}", check.summary)))
        }
    }
}

fn total_demand(buses: &[Bus]) -> f64 {
    buses.iter().map(|bus| bus.pd_mw).sum()
}

fn scale_loads(buses: &mut [Bus], mut next_factor: impl FnMut() -> f64) {
    for bus in buses {
        let factor = next_factor();
        bus.pd_mw *= factor;
        bus.qd_mvar *= factor;
    }
}
