//! The contingencies that a plan must survive, and the rules that hold after one.

use super::{Criteria, Operation, Security, Study};
use crate::network::Review;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// What the keys of security mean where they are null.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum RulesPreset {
    /// Only circuits fail, normal limits hold, units move freely, and no load may be lost.
    #[default]
    Textbook,
    /// Circuits, units and links fail, under rating B and voltages of 0.9 to 1.1. Units move by 10%, and radial load may be lost.
    Utility,
}

/// Elements that are each lost in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ElementKind {
    /// New units and stores too.
    Units,
    Stores,
    Links,
    Buses,
}

/// Elements that are lost at once.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NamedContingency {
    pub name: String,
    /// Such as `2-6`, `2-6#2x2`, `2-6:all`, `transformer:1-9`, `unit:3#2`, `link:4-5`, `bus:7` or `storage:5`.
    pub elements: Vec<String>,
}

/// The rating after a contingency.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(untagged, expecting = "expected \"B\", \"C\" or a percentage")]
pub enum EmergencyRating {
    Own(RatingSet),
    /// Of the normal rating.
    Percent(f64),
}

/// One of the further ratings that a file gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
pub enum RatingSet {
    B,
    C,
}

/// Whether load that an outage cuts off from today's grid may be lost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum RadialLoss {
    Allow,
    #[default]
    Forbid,
}

const NORMAL_RATING: EmergencyRating = EmergencyRating::Percent(100.0);

/// Each key of security, or else its preset.
impl Criteria {
    fn preset<T>(&self, textbook: T, utility: T) -> T {
        if self.rules == RulesPreset::Utility { utility } else { textbook }
    }

    /// The outages of circuits.
    pub fn security_level(&self) -> Security {
        if self.security == Security::None {
            self.preset(Security::None, Security::Circuit)
        } else {
            self.security
        }
    }

    /// The same with the preset written out.
    pub(crate) fn in_force(&self) -> Self {
        Self {
            security: self.security_level(),
            rules: RulesPreset::Textbook,
            contingencies: Some(self.kinds_lost().to_vec()),
            emergency_rating: Some(self.rating_after()),
            emergency_voltage: self.voltages_after(),
            redispatch: self.redispatch_percent(),
            radial_loss: Some(if self.allows_radial_loss() { RadialLoss::Allow } else { RadialLoss::Forbid }),
            ..self.clone()
        }
    }

    fn kinds_lost(&self) -> &[ElementKind] {
        self.contingencies.as_deref().unwrap_or(self.preset(&[], &[ElementKind::Units, ElementKind::Links]))
    }

    pub(crate) fn loses_each(&self, kind: ElementKind) -> bool {
        let kinds = self.kinds_lost();
        kinds.contains(&kind) || kind == ElementKind::Stores && kinds.contains(&ElementKind::Units)
    }

    pub(crate) fn rating_after(&self) -> EmergencyRating {
        self.emergency_rating.unwrap_or(self.preset(NORMAL_RATING, EmergencyRating::Own(RatingSet::B)))
    }

    pub(crate) fn voltages_after(&self) -> Option<[f64; 2]> {
        self.emergency_voltage.or(self.preset(None, Some([0.9, 1.1])))
    }

    pub(crate) fn redispatch_percent(&self) -> Option<f64> {
        self.redispatch.or(self.preset(None, Some(10.0)))
    }

    pub(crate) fn allows_radial_loss(&self) -> bool {
        self.radial_loss.unwrap_or(self.preset(RadialLoss::Forbid, RadialLoss::Allow)) == RadialLoss::Allow
    }

    /// Whether anything is lost besides the circuits of the security level.
    pub(crate) fn adds_contingencies(&self) -> bool {
        let kinds = [ElementKind::Stores, ElementKind::Links, ElementKind::Buses];
        kinds.into_iter().any(|kind| self.loses_each(kind)) || !self.contingency_list.is_empty()
    }

    pub(crate) fn has_contingencies(&self) -> bool {
        self.security_level() != Security::None || self.adds_contingencies()
    }

    /// Whether the grid runs under other rules after a contingency than before.
    pub(crate) fn has_emergency_rules(&self) -> bool {
        self.rating_after() != NORMAL_RATING
            || self.voltages_after().is_some()
            || self.redispatch_percent().is_some()
            || self.allows_radial_loss()
    }

    /// Whether security is no more than its level.
    pub(crate) fn is_textbook(&self) -> bool {
        !self.adds_contingencies() && !self.has_emergency_rules() && !self.accept_existing
    }

    /// The same security, and no other criterion.
    pub(crate) fn security_alone(&self) -> Self {
        Self {
            voltage_pu: None,
            max_l_index: None,
            max_fault_current_pu: None,
            max_blackout_mw: None,
            max_mean_blackout_mw: None,
            budget: None,
            ..self.clone()
        }
    }

    /// The same criteria for the intact grid alone.
    pub(crate) fn without_contingencies(&self) -> Self {
        Self {
            security: Security::None,
            rules: RulesPreset::Textbook,
            contingencies: None,
            contingency_list: Vec::new(),
            emergency_rating: None,
            emergency_voltage: None,
            redispatch: None,
            radial_loss: None,
            ..self.clone()
        }
    }

    pub(super) fn review_security(&self, study: &Study, review: &mut Review) {
        if let Some(EmergencyRating::Percent(percent)) = self.emergency_rating {
            let what = "The emergency rating, in percent of the normal one,";
            review.within(percent, [100.0, 1000.0], "criteria.emergency_rating", what);
        }
        if let Some([low, high]) = self.emergency_voltage {
            let path = "criteria.emergency_voltage";
            review.positive(low, path, "The lowest emergency voltage");
            review.ordered(Some(low), Some(high), path, "The emergency voltage range");
        }
        let what = "The redispatch, in percent of Pmax,";
        review.within(self.redispatch.unwrap_or(0.0), [0.0, 100.0], "criteria.redispatch", what);

        let mut loses_power = self.loses_each(ElementKind::Units)
            || self.loses_each(ElementKind::Buses)
            || self.allows_radial_loss() && self.has_contingencies();
        for (index, elements) in super::listed_elements(study).into_iter().enumerate() {
            match elements {
                Ok(elements) => loses_power |= elements.iter().any(super::NamedElement::is_unit_or_bus),
                Err(cause) => review.require(false, format_args!("criteria.contingency_list.{index}"), cause),
            }
        }
        review.require(
            study.operation.dispatch == Operation::FREE || self.redispatch_percent().is_some() || !loses_power,
            "criteria.redispatch",
            "A fixed dispatch cannot make up for a lost unit, bus or radial load. Give a redispatch: with 0, the \
             units take up only what is lost.",
        );
    }
}
