//! A history of peak demand and the year to plan for.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// A history of peak demand and the year to plan for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ForecastSettings {}

impl ForecastSettings {
    pub(super) fn review(&self, _study: &super::Study, _review: &mut crate::network::Review) {}
}
