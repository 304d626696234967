//! Discount rates and lifetimes to plan under.

use super::{Annuities, Economics, Study, StudyCommand};
use crate::network::Review;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

const MOST_POINTS: usize = 100;

/// A sweep plans once for every pair of a rate and a set of lifetimes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SweepSettings {
    pub rates: Vec<f64>,
    pub lifetimes: Vec<Lifetimes>,
}

/// Years of life. Series compensation lasts as long as circuits; other equipment keeps the study's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Lifetimes {
    pub circuit_years: f64,
    pub storage_years: f64,
}

impl Default for SweepSettings {
    fn default() -> Self {
        let lifetimes =
            [30.0, 40.0].map(|years| Lifetimes { circuit_years: years, storage_years: years / 2.0 });
        Self { rates: vec![0.1, 0.15, 0.2, 0.25], lifetimes: lifetimes.into() }
    }
}

impl SweepSettings {
    pub(super) fn review(&self, _study: &Study, review: &mut Review) {
        review.require(!self.rates.is_empty(), "sweep.rates", "A sweep needs at least one discount rate.");
        review.require(!self.lifetimes.is_empty(), "sweep.lifetimes", "A sweep needs at least one lifetime.");
        let points = self.rates.len() * self.lifetimes.len();
        let message = format_args!("The sweep has {points} points; the limit is {MOST_POINTS}.");
        review.require(points <= MOST_POINTS, "sweep.rates", message);
        for &rate in &self.rates {
            review.within(rate, [0.0, 1.0], "sweep.rates", "A discount rate");
        }
        for (index, life) in self.lifetimes.iter().enumerate() {
            for (field, years) in [("circuit", life.circuit_years), ("storage", life.storage_years)] {
                review.positive(years, format_args!("sweep.lifetimes.{index}.{field}_years"), "A lifetime");
            }
        }
    }
}

impl Study {
    /// The study at each point of its sweep: every rate for the first lifetimes, then for the next.
    pub fn sweep_points(&self) -> Vec<Self> {
        let own = self.economics.annualise.clone().unwrap_or_default();
        let point = |rate: f64, &Lifetimes { circuit_years, storage_years }: &Lifetimes| {
            let annuities =
                Annuities { rate, circuit_years, compensation_years: circuit_years, storage_years, ..own };
            let economics = Economics { annualise: Some(annuities), ..self.economics.clone() };
            Self { command: StudyCommand::Plan, economics, ..self.clone() }
        };
        let lifetimes = self.sweep.lifetimes.iter();
        lifetimes.flat_map(|life| self.sweep.rates.iter().map(|&rate| point(rate, life))).collect()
    }
}
