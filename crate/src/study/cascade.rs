//! How cascades start and spread.

use crate::network::Review;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// How cascades start and spread.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CascadeSettings {
    /// One trigger to follow step by step, such as `9-12,12-13`. Empty to run all the triggers.
    pub trip: String,
    /// The triggers that risk and the blackout caps are measured over.
    pub triggers: TriggerSet,
    /// The triggers of the set `list`, each written like `trip`.
    pub list: Vec<String>,
    /// A blackout above this counts as large. Null for a tenth of the demand.
    pub threshold_mw: Option<f64>,
    /// Trip only the most overloaded circuit in each step, instead of all.
    pub worst_only: bool,
    /// A circuit trips when it passes its rating by this share.
    pub overload_margin: f64,
    /// Rounds of tripping before an operator redispatches, shedding last. Null for no operator.
    pub operator_after: Option<u32>,
    /// Rates each unrated corridor at this multiple of its flow in the network as it stands.
    pub assumed_rating: Option<f64>,
    /// AC: the share by which an island's units can change their output before relays act.
    pub imbalance_limit: f64,
    /// AC: load is shed at a bus below this voltage.
    pub under_voltage_pu: f64,
    /// AC: the share of a bus's demand that one step of voltage shedding takes.
    pub shed_step: f64,
}

impl Default for CascadeSettings {
    fn default() -> Self {
        Self {
            trip: String::new(),
            triggers: TriggerSet::default(),
            list: Vec::new(),
            threshold_mw: None,
            worst_only: false,
            overload_margin: 0.0,
            operator_after: None,
            assumed_rating: None,
            imbalance_limit: 0.15,
            under_voltage_pu: 0.9,
            shed_step: 0.05,
        }
    }
}

/// The outages that start cascades.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum TriggerSet {
    /// Each circuit: L1.
    Circuit,
    /// All circuits between two buses: L2.
    Corridor,
    /// At each bus, every pair of its circuits, as in Qorbani and Amraee.
    #[default]
    BusPairs,
    AllPairs,
    /// The study's own list.
    List,
    /// The contingencies that the study must survive.
    Contingencies,
}

impl CascadeSettings {
    pub(super) fn review(&self, study: &super::Study, review: &mut Review) {
        let has_triggers = self.triggers != TriggerSet::List || !self.list.is_empty();
        review.require(has_triggers, "cascade.list", "The list of triggers is empty.");
        let has_triggers = self.triggers != TriggerSet::Contingencies || study.criteria.has_contingencies();
        review.require(
            has_triggers,
            "cascade.triggers",
            "The study has no contingencies to start cascades with.",
        );
        let threshold = self.threshold_mw.unwrap_or(0.0);
        review.not_negative(threshold, "cascade.threshold_mw", "The size of a large blackout");
        for (field, what, value, range) in [
            ("overload_margin", "The overload margin", self.overload_margin, [0.0, 10.0]),
            ("assumed_rating", "The assumed rating", self.assumed_rating.unwrap_or(1.0), [1.0, 100.0]),
            ("imbalance_limit", "The imbalance limit", self.imbalance_limit, [0.0, 1.0]),
            ("under_voltage_pu", "The voltage at which load is shed", self.under_voltage_pu, [0.0, 1.0]),
            ("shed_step", "The shedding step", self.shed_step, [0.01, 1.0]),
        ] {
            review.within(value, range, format_args!("cascade.{field}"), what);
        }
    }
}
