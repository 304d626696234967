//! Which methods are compared, and how.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Which methods are compared, and how.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CompareSettings {}

impl CompareSettings {
    pub(super) fn review(&self, _study: &super::Study, _review: &mut crate::network::Review) {}
}
