//! Discount rates and lifetimes to plan under.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Discount rates and lifetimes to plan under.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SweepSettings {}

impl SweepSettings {
    pub(super) fn review(&self, _study: &super::Study, _review: &mut crate::network::Review) {}
}
