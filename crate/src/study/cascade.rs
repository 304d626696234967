//! How cascades start and spread.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// How cascades start and spread.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CascadeSettings {}

impl CascadeSettings {
    pub(super) fn review(&self, _study: &super::Study, _review: &mut crate::network::Review) {}
}
