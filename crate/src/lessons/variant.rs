//! Numbered variants: the same exercise with other loads.

use super::{Exercise, problem};
use crate::network::{Bus, Problem};
use crate::numeric::random;
use crate::planning::{self, CheckStatus, Host, Model};
use crate::study::{Operation, Plan, SearchSettings, Study, StudyCommand};
use rand::RngExt;
use serde::{Deserialize, Serialize};
use serde_json::json;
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

    /// Tells one variant of one edition of an exercise from any other. It guards against mix-ups,
    /// not forgery. It covers named figures only, so that it outlives new fields in the study.
    pub(super) fn fingerprint(&self, number: u32) -> String {
        let Study { network, criteria, operation, physics, .. } = &self.study;
        let buses: Vec<_> = network.buses.iter().map(|bus| (bus.id, bus.pd_mw, bus.qd_mvar)).collect();
        let units: Vec<_> = network.units.iter().map(|unit| (unit.bus, unit.pmax_mw)).collect();
        let corridors = network.corridors.iter();
        let corridors: Vec<_> =
            corridors.map(|c| (c.from, c.to, c.existing, c.max_new, c.cost, c.x_pu, c.rating_mva)).collect();
        let figures = json!([
            [number, self.seed, self.load_spread],
            [physics, criteria.security, operation.dispatch, operation.demand_scale],
            [criteria.budget, criteria.max_blackout_mw, criteria.max_fault_current_pu],
            [buses, units, corridors],
        ]);
        format!("{:016x}", fnv1a(figures.to_string().as_bytes()))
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

/// The 64-bit Fowler-Noll-Vo hash, which unlike the standard library's is the same everywhere.
fn fnv1a(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
