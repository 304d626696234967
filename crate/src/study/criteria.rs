//! What a plan must achieve.

use super::{ElementKind, EmergencyRating, NamedContingency, RadialLoss, RulesPreset};
use crate::network::Review;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// The tests a plan must pass, besides serving all load within the network's own limits.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Criteria {
    pub security: Security,
    /// What the next five mean where they are null.
    pub rules: RulesPreset,
    /// Elements that are each lost in turn, besides the circuits of `security`.
    pub contingencies: Option<Vec<ElementKind>>,
    /// After a contingency: the file's rating `B` or `C`, or a percentage of the normal one.
    pub emergency_rating: Option<EmergencyRating>,
    /// Lowest and highest voltage after a contingency, in p.u.
    pub emergency_voltage: Option<[f64; 2]>,
    /// How far a unit may move after a contingency, in percent of its Pmax. 0 is preventive.
    pub redispatch: Option<f64>,
    pub radial_loss: Option<RadialLoss>,
    /// Further contingencies, of any number of elements.
    pub contingency_list: Vec<NamedContingency>,
    /// Whether the plan need not cure what today's grid already breaks.
    pub accept_existing: bool,
    /// Lowest and highest voltage at every bus. Null for each bus's own limits.
    pub voltage_pu: Option<[f64; 2]>,
    /// The largest L-index of the intact grid, under AC physics.
    pub max_l_index: Option<f64>,
    /// The largest three-phase fault current at any bus, in any state.
    pub max_fault_current_pu: Option<f64>,
    /// The largest loss of load in any of the study's cascades.
    pub max_blackout_mw: Option<f64>,
    /// The largest mean loss of load over the study's cascades.
    pub max_mean_blackout_mw: Option<f64>,
    /// The most that may be invested, undiscounted.
    pub budget: Option<f64>,
}

/// The outages a plan must survive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Security {
    #[default]
    None,
    /// One circuit of each corridor in turn, new ones included: N-1, or L1.
    Circuit,
    /// All circuits between two buses: L2.
    Corridor,
}

impl Criteria {
    pub(super) fn review(&self, review: &mut Review) {
        if let Some([low, high]) = self.voltage_pu {
            review.positive(low, "criteria.voltage_pu", "The lowest voltage");
            review.ordered(Some(low), Some(high), "criteria.voltage_pu", "The voltage range");
        }
        for (field, what, limit) in [
            ("max_l_index", "The L-index limit", self.max_l_index),
            ("max_fault_current_pu", "The fault current cap", self.max_fault_current_pu),
        ] {
            review.positive(limit.unwrap_or(1.0), format_args!("criteria.{field}"), what);
        }
        for (field, what, limit) in [
            ("max_blackout_mw", "The cap on the worst blackout", self.max_blackout_mw),
            ("max_mean_blackout_mw", "The cap on the mean blackout", self.max_mean_blackout_mw),
            ("budget", "The budget", self.budget),
        ] {
            review.not_negative(limit.unwrap_or(0.0), format_args!("criteria.{field}"), what);
        }
    }
}
