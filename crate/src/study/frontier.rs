//! Which trade-off a frontier traces.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

/// Which trade-off a frontier traces.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, TS, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct FrontierSettings {}

impl FrontierSettings {
    pub(super) fn review(&self, _study: &super::Study, _review: &mut crate::network::Review) {}
}
