//! How costs are counted.

use crate::network::Review;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// By default the cost of a plan is its investment, undiscounted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Economics {
    /// Spreads each investment over its lifetime, as an annuity. Without stages, costs are then for one year.
    pub annualise: Option<Annuities>,
    /// Whether running the intact grid counts: for one year, or for each stage's years.
    pub operating_cost: bool,
    /// A price on unserved load. With one, shedding is a cost instead of a failure.
    pub shedding_dollars_per_mwh: Option<f64>,
}

/// A discount rate, and the lifetime in years of each kind of equipment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Annuities {
    pub rate: f64,
    pub circuit_years: f64,
    pub reactive_years: f64,
    pub compensation_years: f64,
    pub storage_years: f64,
    pub unit_years: f64,
    pub limiter_years: f64,
}

impl Default for Annuities {
    fn default() -> Self {
        Self {
            rate: 0.1,
            circuit_years: 30.0,
            reactive_years: 30.0,
            compensation_years: 30.0,
            storage_years: 15.0,
            unit_years: 25.0,
            limiter_years: 30.0,
        }
    }
}

impl Annuities {
    /// The capital recovery factor, `r (1 + r)^y / ((1 + r)^y - 1)`.
    pub fn factor(&self, years: f64) -> f64 {
        if self.rate == 0.0 { 1.0 / years } else { self.rate / (1.0 - (1.0 + self.rate).powf(-years)) }
    }
}

impl Economics {
    pub(super) fn review(&self, review: &mut Review) {
        if let Some(price) = self.shedding_dollars_per_mwh {
            review.positive(price, "economics.shedding_dollars_per_mwh", "The price of shedding");
        }
        let Some(annuities) = &self.annualise else { return };
        review.within(annuities.rate, [0.0, 1.0], "economics.annualise.rate", "The discount rate");
        for (kind, years) in [
            ("circuit", annuities.circuit_years),
            ("reactive", annuities.reactive_years),
            ("compensation", annuities.compensation_years),
            ("storage", annuities.storage_years),
            ("unit", annuities.unit_years),
            ("limiter", annuities.limiter_years),
        ] {
            review.positive(years, format_args!("economics.annualise.{kind}_years"), "A lifetime");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovery_factor_matches_interest_tables() {
        assert!((Annuities::default().factor(30.0) - 0.106079).abs() < 1e-6);
        assert_eq!(Annuities { rate: 0.0, ..Annuities::default() }.factor(20.0), 0.05);
    }
}
